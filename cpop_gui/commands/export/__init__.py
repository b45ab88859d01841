"""Exporting the plan, its printed sheets and pictures."""
