"""Opening schedules, rules, plans and projects, and saving the project."""
