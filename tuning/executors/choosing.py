"""Choosing the executor that suits the arguments and the plugins."""

from ...core import InputError, Registry, available_cores
from ..common import counted, warn
from .cluster import ClusterExecutor
from .executor import Executor, InProcessExecutor
from .local import LocalExecutor
from .needs import Needs, portable


def choose_executor(count: int | None, cluster: str | None, registry: Registry, needs: Needs) -> Executor:
    """At most `count` runs at a time; by default, one for each core of the cluster or of this machine."""
    if cluster is not None:
        return cluster_executor(count, cluster, registry, needs)
    cores, plugins = available_cores(), portable(registry.plugins)
    if count is not None and count > cores:
        warn(f"there will be {counted(cores, 'worker')}, not {count}: each run needs a core to itself.")
    slots = min(count or cores, cores)
    if plugins is not None:
        return LocalExecutor(slots, plugins)
    if slots > 1:
        warn("a plugin exists only in this process, so runs take turns. Put it in a module to use every core.")
    return InProcessExecutor(registry.plugins)


def cluster_executor(count: int | None, address: str, registry: Registry, needs: Needs) -> ClusterExecutor:
    """An executor on the Dask cluster at `address`, whose workers must be able to load every plugin."""
    if (plugins := portable(registry.plugins)) is None:
        raise InputError("a plugin exists only in this process. Put it in a module that the workers can import.")
    return ClusterExecutor(address, count, plugins, needs)
