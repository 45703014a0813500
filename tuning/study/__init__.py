"""Studies: searching a recipe's parameters with Optuna, and testing the winner on held-out problems."""
