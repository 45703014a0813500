"""Choosing the workers."""

from ..core import InputError, Registry, available_cores
from .cluster import ClusterWorkers
from .common import counted, warn
from .local import LocalWorkers
from .needs import Needs, portable
from .workers import ThisProcess, Workers


def hire(count: int | None, cluster: str | None, registry: Registry, needs: Needs) -> Workers:
    """At most `count` runs at a time; by default, one for each core of the cluster or of this machine."""
    if cluster is not None:
        return hire_cluster(count, cluster, registry, needs)
    cores, plugins = available_cores(), portable(registry.plugins)
    if count is not None and count > cores:
        warn(f"there will be {counted(cores, 'worker')}, not {count}: each run needs a core to itself.")
    slots = min(count or cores, cores)
    if plugins is not None:
        return LocalWorkers(slots, plugins)
    if slots > 1:
        warn("a plugin exists only in this process, so runs take turns. Put it in a module to use every core.")
    return ThisProcess(registry.plugins)


def hire_cluster(count: int | None, address: str, registry: Registry, needs: Needs) -> ClusterWorkers:
    if (plugins := portable(registry.plugins)) is None:
        raise InputError("a plugin exists only in this process. Put it in a module that the workers can import.")
    return ClusterWorkers(address, count, plugins, needs)
