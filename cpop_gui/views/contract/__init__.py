"""The airline's contract: its rules as sentences, and what each does to the plan on screen."""
