"""The problem as arrays, and the compiled searches over it: listing, pricing and coverage."""
