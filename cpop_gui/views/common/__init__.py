"""Wording and parts that several views use."""
