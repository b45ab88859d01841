"""The form of the method and its settings."""
