"""Crew pairing optimisation."""
