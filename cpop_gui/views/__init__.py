"""The plan from the sides that planners ask for, each a plot that filters the timeline."""
