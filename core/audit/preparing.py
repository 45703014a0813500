"""What happens to a problem before it is solved or checked."""

import warnings

from ..errors import PluginError, RouteloomError, RouteloomWarning
from ..plugin.registry import Registry
from ..problem import Problem, Stop
from .rules import Rules, ceiling, closing, opening
from .words import listed


def prepare(problem: Problem, registry: Registry) -> Problem:
    """Let each plugin refuse or amend the problem, check its components, and warn of settings without effect."""
    # pluggy calls the last one registered first; each is handed the result of the one before.
    for hook in reversed(registry.manager.hook.routeloom_prepare_problem.get_hookimpls()):
        try:
            changed = hook.function(*(problem for _ in hook.argnames))
        except RouteloomError:
            raise
        except Exception as error:
            raise PluginError(f"the plugin {hook.plugin_name} failed to prepare the problem: {error!r}") from error
        if isinstance(changed, Problem):
            problem = changed
        elif changed is not None:
            raise PluginError(f"the plugin {hook.plugin_name} returned a {type(changed).__name__}, not a problem.")
    Rules(problem, registry)
    for message in _idle_settings(problem):
        warnings.warn(message, RouteloomWarning, stacklevel=2)
    return problem


def _idle_settings(problem: Problem) -> list[str]:
    capped = problem.max_late_stops is not None
    idle: dict[str, list[str]] = {}
    for stop in problem.stops:
        if stop.soft_window != (None, None) and (cause := _why_idle(stop, capped)):
            idle.setdefault(cause, []).append(stop.id)
    messages = [f"the soft window has no effect at {listed('stop', ids)}: {cause}." for cause, ids in idle.items()]
    if unpriced := [
        vehicle.id
        for vehicle in problem.vehicles
        if vehicle.soft_end is not None and not (vehicle.late_cost and vehicle.soft_end < ceiling(vehicle.shift[1]))
    ]:
        messages.append(
            f"soft_end has no effect for {listed('vehicle', unpriced)}: "
            "it needs a late_cost, and must come before the end of the shift."
        )
    return messages


def _why_idle(stop: Stop, capped: bool) -> str | None:
    can_be_early = opening(stop.soft_window) > max(0.0, opening(stop.window))
    can_be_late = closing(stop.soft_window) < closing(stop.window)
    if (can_be_early and stop.early_cost) or (can_be_late and (stop.late_cost or capped)):
        return None
    if not (can_be_early or can_be_late):
        return "it is no narrower than the hard window"
    needed = ["an early_cost"] * can_be_early + ["a late_cost"] * can_be_late
    return f"it needs {' or '.join(needed)}"
