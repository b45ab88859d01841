"""The planner's own notes."""
