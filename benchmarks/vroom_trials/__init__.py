"""Trials of Routeloom against the real VROOM. `benchmarks/versus_vroom.py` runs them, and the tests run a share."""
