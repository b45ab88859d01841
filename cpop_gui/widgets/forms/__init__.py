"""Forms made from the engine's declared settings."""
