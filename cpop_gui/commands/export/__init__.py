"""Exporting the plan, its book, its change list and pictures."""
