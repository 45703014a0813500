"""The sa plugins."""
