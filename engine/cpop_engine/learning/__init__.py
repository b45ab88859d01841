"""Learning the rules that an airline keeps from a plan of its own, and setting two plans side by side."""
