"""Column generation: the master LP, its bound, and whole plans made from it."""
