"""Scenarios: the runs, the queue, and any of them side by side."""
