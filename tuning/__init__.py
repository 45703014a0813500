"""Tuning recipes with Optuna, benchmarking them, and solving on a Dask cluster."""

from .benchmark import Benchmark
from .campaign import bench
from .comparison import Comparison
from .spread import solve_on_cluster
from .study import tune
from .tuned import Tuning

__all__ = ["Benchmark", "Comparison", "Tuning", "bench", "solve_on_cluster", "tune"]
