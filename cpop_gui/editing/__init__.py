"""Changing the plan by hand, locking parts of it, and having the rest re-optimised or repaired."""
