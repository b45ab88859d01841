"""The search for a plan with few patterns, when `costs.pattern` puts a price on each."""
