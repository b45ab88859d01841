"""Why a flight has no crew, and what makes a plan dear."""
