"""The stopping plugins."""
