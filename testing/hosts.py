"""Checks of a kind that a plugin defines. Nothing is known of it here, so it is tried inside an algorithm."""

import inspect
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from attrs import evolve, frozen

from ..core import (
    Algorithm,
    Component,
    InputError,
    PluginError,
    Registry,
    as_spec,
    load_recipe,
    parameters,
)
from ..core.component import arguments_of
from .algorithms import check_algorithm, solved
from .solutions import context_for, some_solution
from .trial import Trial, about, expect, on

# How many components may lie between an algorithm and the slot.
MAX_DEPTH = 2


class _CalledError(Exception):
    """Raised by a component's twin, to show that it was called."""


def check_own_kind(trial: Trial) -> None:
    """Run the `self_check` of the component or its kind, if there is one."""
    if hasattr(trial.component, "self_check"):
        for problem in trial.problems:
            with on(problem):
                context = context_for(problem, plugins=trial.plugins)
                trial.component.self_check(context, [some_solution(context), some_solution(context)])


def check_in_host(trial: Trial) -> None:
    """Find an algorithm that has a slot for the component and calls it, and check that algorithm."""
    component, twin = trial.component, _raising_twin(trial.component)
    pairs = zip(_hosts(trial.registry, component), _hosts(trial.registry, twin), strict=False)
    for host, twin_host in pairs:
        with suppress(InputError):
            algorithm = trial.registry.build(Algorithm, host)
            if _calls_twin(trial, twin_host):
                with about(f'inside the algorithm "{algorithm.name}"'):
                    check_algorithm(evolve(trial, component=algorithm))
                return
    expect(False, "no algorithm that has a slot for it both accepts it and calls it; check one that does instead")


def _raising_twin(component: Component) -> Component:
    """A twin whose methods raise, which shows whether a host calls them."""

    def trip(*_: Any, **__: Any) -> None:
        raise _CalledError

    kind = next(base for base in type(component).__mro__ if "kind" in vars(base))
    methods = {name: getattr(member, "function", member) for name, member in vars(kind).items() if name[0] != "_"}
    names = [name for name, method in methods.items() if getattr(method, "required", False) is True]
    names = names or [name for name in methods.keys() - {"check", "self_check"} if inspect.isfunction(methods[name])]
    twin = frozen(type(type(component).__name__, (type(component),), dict.fromkeys(names, trip)))
    return twin(**arguments_of(component))  # type: ignore[no-any-return]


def _calls_twin(trial: Trial, host: dict[str, Any]) -> bool:
    """Whether solving with this algorithm calls the twin that it holds."""
    for problem in trial.problems:
        try:
            solved(trial, problem, {"algorithm": host})
        except InputError:
            continue
        except PluginError as error:
            if isinstance(error.__cause__, _CalledError):
                return True
            raise
    return False


def _hosts(registry: Registry, component: Component) -> Iterator[dict[str, Any]]:
    """Algorithms that hold the component, as recipes would write them; the plainest first."""
    tables: list[dict[str, Any]] = [{"name": name} for name in registry.named(Algorithm)]
    for recipe in registry.recipes:
        with suppress(InputError):
            tables.append(as_spec(load_recipe(recipe, registry).algorithm))
    for depth in range(MAX_DEPTH + 1):
        hosts = [host for table in tables for host in _placings(registry, Algorithm, table, component, depth)]
        yield from hosts
        # The component may need a certain neighbour, as a crossover needs its encoding.
        for host in hosts:
            yield from _variants(registry, host, component)


def _placings(
    registry: Registry, kind: type[Component], table: dict[str, Any], component: Component, depth: int
) -> Iterator[dict[str, Any]]:
    """Each copy of a recipe's table that has the component in a slot, `depth` components further in."""
    for name, field in parameters(registry.named(kind)[table["name"]]).items():
        if field.slot is None:
            continue
        fillings: list[Any] = [component] if depth == 0 and isinstance(component, field.slot) else []
        if depth > 0 and field.slot.kind != Algorithm.kind:
            for inner in registry.named(field.slot):
                fillings += _placings(registry, field.slot, {"name": inner}, component, depth - 1)
        yield from ({**table, name: [filling] if field.many else filling} for filling in fillings)


def _variants(registry: Registry, host: dict[str, Any], component: Component) -> Iterator[dict[str, Any]]:
    for name, field in parameters(registry.named(Algorithm)[host["name"]]).items():
        if field.slot is not None and not field.many and not isinstance(component, field.slot):
            yield from ({**host, name: other} for other in registry.named(field.slot))
