"""The benchmarks formats."""

COMPONENTS = ()
