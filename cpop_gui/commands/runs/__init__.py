"""Starting, queueing and stopping runs."""
