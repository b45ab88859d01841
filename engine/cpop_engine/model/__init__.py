"""The definition of schedules, rules, costs and plans, in plain Python. Every kernel is tested against it."""
