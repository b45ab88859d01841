"""One run of a method, as a stream of events."""
