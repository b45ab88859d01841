"""The pairing book: what it holds, its lines, and its three kinds of file."""
