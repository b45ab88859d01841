"""The project file: its container, and the plain data inside it."""
