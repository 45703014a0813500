"""Checks that the author of a plugin runs under pytest."""
