"""Quick pricing over a table of promising duties, for all bases at once. It finds pairings and proves nothing."""
