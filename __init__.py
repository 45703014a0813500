"""Routeloom: vehicle routing in which every part is a plugin."""
