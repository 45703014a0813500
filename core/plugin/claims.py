"""Which rules a problem has: those that it names, and those that claim a key which it uses."""

from typing import Any, TypeVar

from ..errors import InputError
from ..problem import Problem
from ..problem.records import defaults
from .registry import Registry
from .rules import PlanRule, RouteRule, Rule

R = TypeVar("R", bound=Rule)
# The kernel gives these keys no meaning, so ignoring one that no rule claims would yield a wrong plan.
LEFT_TO_RULES = (
    *("max_late_stops", "depots.stock", "stops.skills", "stops.vehicles", "vehicles.max_distance"),
    *("vehicles.max_stops", "vehicles.max_driving", "vehicles.driving_cost", "vehicles.overtime_cost"),
    "vehicles.pinned",
)


def uses(problem: Problem, key: str) -> bool:
    """Whether a key, such as "max_late_stops" or "stops.skills", anywhere differs from its default."""
    owners, _, name = key.rpartition(".")
    items: Any = getattr(problem, owners) if owners else (problem,)
    default = defaults(items[0].__class__)[name] if items else None
    return any(getattr(item, name) != default for item in items)


def implied_rules(problem: Problem, registry: Registry, named: list[Rule]) -> list[type[Rule]]:
    """The rules for the keys that the problem uses. A rule that it names, or else the newest, takes a key over."""
    taken = {key for rule in named for key in rule.claims}
    known: list[type[Rule]] = [*registry.named(RouteRule).values(), *registry.named(PlanRule).values()]
    order = list(registry.origins)
    owners = {key: rule for rule in sorted(known, key=order.index) for key in rule.claims}
    used = [key for key in dict.fromkeys((*owners, *LEFT_TO_RULES)) if key not in taken and uses(problem, key)]
    if orphans := [key for key in used if key not in owners]:
        raise InputError(*(f"{key}: no installed plugin has a rule for this key." for key in orphans))
    return list(dict.fromkeys(owners[key] for key in used))
