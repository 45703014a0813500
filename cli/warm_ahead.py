"""Compiling code without running it, for the parts of a search that a short run may never reach."""

import sys
from collections.abc import Iterator

import attrs

from ..core import Component, Metric, Penalty, PlanRule, Recipe, Registry, RouteRule
from ..core.evaluator.repair import drop_until_feasible
from ..core.evaluator.segments import loops_for
from ..core.model.rules import joins_compiled
from ..core.native.binding import Bindable
from ..core.native.functions import Compiled, Kernel
from ..core.native.late import Indirect, address_of


def compile_recipe(recipe: Recipe) -> None:
    """Every component of the recipe, however late a run would reach it."""
    for kind in dict.fromkeys(map(type, _components(recipe))):
        _compile_component(kind)
    # Any search may end on a solution that breaks a limit.
    address_of(drop_until_feasible)


def compile_features(registry: Registry) -> None:
    """The whole evaluator, and every metric, penalty shape and rule that is registered."""
    for package in ("model", "evaluator", "search"):
        _compile_functions(f"routeloom.core.{package}")
    for kind in (Metric, Penalty, RouteRule, PlanRule):
        for component in registry.named(kind).values():
            _compile_component(component)
            if joins_compiled(component):
                _compile_kernels(loops_for(component))  # type: ignore[arg-type]


def _components(value: object) -> Iterator[Component]:
    if isinstance(value, Component):
        yield value
    if isinstance(value, Component | Recipe):
        value = tuple(getattr(value, field.name) for field in attrs.fields(type(value)) if field.init)
    for item in value if isinstance(value, tuple) else ():
        yield from _components(item)


def _compile_component(component: type[Component]) -> None:
    """Its plain Python may call any compiled function of its package."""
    _compile_kernels(component)
    package = getattr(sys.modules.get(component.__module__), "__package__", None) or component.__module__
    if not package.startswith("routeloom.core"):
        _compile_functions(package)


def _compile_kernels(component: type[Bindable]) -> None:
    # It imports numba, which the other commands must not wait for.
    from ..core.native.dispatch import build_method

    form = component.native_form()
    for name, part in form.parts:
        if part.tag == "method" and isinstance(member := getattr(component, name), Kernel):
            build_method(member.function, form, part)


def _compile_functions(package: str) -> None:
    modules = [module for name, module in list(sys.modules.items()) if f"{name}.".startswith(f"{package}.")]
    for value in [value for module in modules for value in vars(module).values()]:
        # One that only declares a signature has no body to compile.
        if isinstance(value, Compiled) and not isinstance(value, Indirect):
            value.machine_code.entry  # noqa: B018
