"""The one way to leave the window's thread, and the work that is done there."""
