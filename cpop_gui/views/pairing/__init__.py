"""The selected pairing."""
