"""Keeping the planner's work: project files, autosave, and recovery after a crash."""
