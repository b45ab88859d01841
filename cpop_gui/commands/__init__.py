"""What the planner can ask for. Each command reads and changes the document, and none reads a widget."""
