"""The airline's contract: rules that pick legs, sits, rests, duties or pairings, and forbid, price or limit them."""
