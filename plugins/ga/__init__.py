"""The ga plugins."""
