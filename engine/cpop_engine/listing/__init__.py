"""Counting and listing every legal pairing on the workers, for `cpop enumerate` and the methods that need a list."""
