"""The recipes plugins."""
