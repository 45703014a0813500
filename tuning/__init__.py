"""Tuning recipes with Optuna, benchmarking them, and solving on a Dask cluster.

The name `bench` here is the function. Reach the folder of that name with `from routeloom.tuning.bench import ...`.
"""

from .bench.campaign import bench
from .bench.result import Benchmark
from .comparison import Comparison
from .spread import solve_on_cluster
from .study.result import Tuning
from .study.tuning import tune

__all__ = ["Benchmark", "Comparison", "Tuning", "bench", "solve_on_cluster", "tune"]
