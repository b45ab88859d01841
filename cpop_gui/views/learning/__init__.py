"""Learning rules from the airline's own plan, and setting that plan beside ours."""
