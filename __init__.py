"""Routeloom: vehicle routing in which every part is a plugin.

These are the names for solving problems, and for tuning and comparing recipes.
Those for writing plugins are in `routeloom.core`.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .core import (
        AddressError,
        AddressWarning,
        Break,
        Costs,
        Depot,
        InputError,
        Itinerary,
        Package,
        Plan,
        PluginError,
        Problem,
        Product,
        Profile,
        Progress,
        Recipe,
        Reload,
        Rest,
        Roads,
        Route,
        RouteloomError,
        RouteloomWarning,
        Run,
        Shipment,
        Stop,
        Unserved,
        Vehicle,
        Verdict,
        Visit,
        check,
        hookimpl,
        read,
        read_plan,
        render,
        solve,
        with_roads,
        write,
    )
    from .replanning import Change, Replanned, Replanning, replan
    from .tuning import Benchmark, Comparison, Tuning, bench, solve_on_cluster, tune

    __version__: str

__all__ = [
    "AddressError",
    "AddressWarning",
    "Benchmark",
    "Break",
    "Change",
    "Comparison",
    "Costs",
    "Depot",
    "InputError",
    "Itinerary",
    "Package",
    "Plan",
    "PluginError",
    "Problem",
    "Product",
    "Profile",
    "Progress",
    "Recipe",
    "Reload",
    "Replanned",
    "Replanning",
    "Rest",
    "Roads",
    "Route",
    "RouteloomError",
    "RouteloomWarning",
    "Run",
    "Shipment",
    "Stop",
    "Tuning",
    "Unserved",
    "Vehicle",
    "Verdict",
    "Visit",
    "bench",
    "check",
    "hookimpl",
    "read",
    "read_plan",
    "render",
    "replan",
    "solve",
    "solve_on_cluster",
    "tune",
    "with_roads",
    "write",
]

if not TYPE_CHECKING:
    # The kernel loads at first use, so that the command line is in charge of Ctrl-C from its first moment.
    def __getattr__(name: str) -> Any:
        if name == "__version__":
            from importlib.metadata import version

            return version("routeloom")
        if name in __all__:
            from . import core, replanning

            for package in (core, replanning):
                if name in package.__all__:
                    return getattr(package, name)
            from . import tuning

            return getattr(tuning, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
