"""The tabu plugins."""
