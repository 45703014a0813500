"""The five papers' claims, one module for each paper. `benchmarks/claims.py` runs them."""
