"""Sortable, searchable tables of flights, pairings, broken rules and changes."""
