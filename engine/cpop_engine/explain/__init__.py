"""Why a flight has no crew, and what holds a plan back. Only `tasks` and `proof` load compiled code."""
