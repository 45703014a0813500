"""One period of a problem as arrays, for compiled code."""
