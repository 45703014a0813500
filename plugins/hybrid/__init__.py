"""The hybrid plugins."""
