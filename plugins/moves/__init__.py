"""The moves plugins."""
