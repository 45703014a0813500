"""The exact plugins."""
