"""The Publish page: base statistics, the change list, and the way to the pairing book."""
