"""The documents formats."""

COMPONENTS = ()
