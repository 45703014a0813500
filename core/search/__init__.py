"""The search loop, and the kinds of component that take part in it."""
