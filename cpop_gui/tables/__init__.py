"""Sortable, searchable tables of flights and pairings."""
