"""Benchmarks: several recipes on several problems and seeds, compared with each other and with known costs."""
