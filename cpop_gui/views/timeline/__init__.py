"""The plan as a Gantt chart, one row a pairing."""
