"""The lns plugins."""
