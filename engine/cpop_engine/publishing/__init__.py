"""What an airline hands out: the pairing book, base statistics and the change list."""
