"""Choosing and running the checks that fit a component."""

import tomllib
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from .. import core
from ..core import Component, InputError, Parameter, PluginError, Problem, as_spec, parameters, registry_with
from ..core.errors import name_of
from ..core.native.results import BadResultError
from ..core.plugin.loading import load_plugin
from . import algorithms, files, hosts, operators, plan_rules, prices, route_rules
from .problems import sample_problems
from .rule_bench import check_rule
from .trial import Trial, about, expect


def _steps(step: operators.Step, idle: str | None = None) -> Callable[[Trial], None]:
    return partial(operators.check_steps, step, idle=idle)


_CHECKS: dict[type[Component], Callable[[Trial], None]] = {
    core.Algorithm: algorithms.check_algorithm,
    core.Stopping: algorithms.check_stopping,
    core.Construction: _steps(operators.construction_step, "it never puts a stop on a route"),
    core.Ruin: _steps(operators.ruin_step, "it never removes a stop"),
    core.Insertion: _steps(operators.insertion_step, "it never puts a stop on a route"),
    core.Polish: _steps(operators.polish_step),
    core.Acceptance: _steps(operators.acceptance_step, "it never accepts a change"),
    core.Move: _steps(operators.move_step, "it never improves a solution"),
    core.Encoding: _steps(operators.encoding_step, "it never decodes to a route"),
    core.WeightSchedule: _steps(operators.weight_schedule_step),
    core.Repair: _steps(operators.repair_step, "it never brings a solution nearer to keeping its limits"),
    core.Recombination: _steps(operators.recombination_step, "no child has a route"),
    core.Penalty: prices.check_penalty,
    core.Metric: prices.check_metric,
    core.RouteRule: partial(check_rule, route_rules.check_route_rule),
    core.PlanRule: partial(check_rule, plan_rules.check_plan_rule),
    core.Reader: files.check_reader,
    core.PlanReader: files.check_plan_reader,
    core.Writer: files.check_writer,
    core.Roads: files.check_roads,
    core.Geocoder: files.check_geocoder,
    core.Responder: files.check_responder,
}


def components_of(plugin: Any) -> list[type[Component]]:
    """The component classes that a plugin registers. It is a module or object, or the name of a module or file."""
    if isinstance(plugin, str) or hasattr(plugin, "__fspath__"):
        plugin = load_plugin(plugin)
    return [component for component, origin in registry_with([plugin]).origins.items() if origin == name_of(plugin)]


def check_component(
    component: Component | type[Component],
    *,
    problems: Sequence[Problem] | None = None,
    files: Sequence[Any] = (),
    plugins: Iterable[object] = (),
) -> None:
    """Raise `AssertionError` unless the component keeps the promises of its kind.

    A class is checked with its defaults. `problems` replaces `sample_problems()`. `files` are samples of a reader's
    format; those of a plan reader belong to the first problem. `plugins` are those it needs that are not installed.
    """
    registry = registry_with(plugins)
    chosen = component if isinstance(component, type) else type(component)
    built = registry.build(chosen, component, chosen.__name__)
    trial = Trial(built, registry, sample_problems() if problems is None else problems, files)
    with about(f'the {built.kind} "{built.name}"'):
        _check_description(trial)
        try:
            hosts.check_own_kind(trial)
            next((check for kind, check in _CHECKS.items() if isinstance(built, kind)), hosts.check_in_host)(trial)
        except PluginError as error:
            if isinstance(error.__cause__, BadResultError):
                raise AssertionError(str(error.__cause__)) from error
            raise


def _check_description(trial: Trial) -> None:
    """What listings, recipes and the tuner take from the class."""
    import tomli_w

    component = trial.component
    expect((type(component).__doc__ or "").strip(), "it has no docstring, which is its description in listings")
    for field in parameters(type(component)).values():
        expect(field.help, f"{field.name} has no help; declare it with parameter()")
        if field.tune is not None:
            with about(f"the tuning range of {field.name}"):
                _check_tuning(trial, field)
    spec = as_spec(component)
    expect(tomllib.loads(tomli_w.dumps(spec)) == spec, "its parameters do not survive a recipe file")


def _check_tuning(trial: Trial, field: Parameter) -> None:
    """The field accepts each value that the tuner may give it."""
    values = field.tune or ()
    if field.type in ("float", "int") and not field.many:
        expect(len(values) == 2 and values[0] < values[1], f"expected (low, high), got {values}")
        expect(not field.log or values[0] > 0, "a log scale must start above 0")
    for value in values:
        try:
            accepted = field.accept(None if field.optional and value == "none" else value)
            if field.slot is not None and accepted is not None:
                for item in accepted if field.many else [accepted]:
                    trial.registry.build(field.slot, item)
        except InputError as error:
            expect(False, str(error))
