"""The formats plugins."""
