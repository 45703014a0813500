"""Plans as plain data in the JSON shape."""

import math
import warnings
from collections.abc import Iterator, Mapping
from functools import cache
from typing import TYPE_CHECKING, Any, get_args

import attrs
import numpy as np

from ..errors import InputError, RouteloomWarning, suggestion
from ..native.collector import without_collection
from ..problem import Problem, values
from ..problem.plan import Costs, Itinerary, Outline, Package, Plan, Reload, Rest, Route, Visit
from ..problem.records import defaults, key_of, refuse, unknown_keys
from .documents import FORMAT, without_format

if TYPE_CHECKING:
    from cattrs import Converter

# Keys that are left out when empty, so that a plan without reloads and breaks opens in earlier releases.
_SPARSE: dict[type, tuple[str, ...]] = {Route: ("reloads", "breaks"), Package: ("trip",)}
_UNSTORED = ("source", "broken")


@without_collection()
def plan_to_dict(plan: Plan) -> dict[str, Any]:
    """A plan in the JSON shape. A number that is not finite, such as a bound not yet known, becomes `None`."""
    kept = [key for key in defaults(Plan) if key not in _UNSTORED and (key != "run" or plan.run is not None)]
    return {"format": FORMAT, **{key: _plain(getattr(plan, key)) for key in kept}}


def plan_from_dict(document: Mapping[str, Any], problem: Problem | None = None) -> Plan:
    """The plan that a mapping in the JSON shape describes, with `problem` as its source. `check` tells if it holds."""
    given = {"problem": None, **_plan_keys(document)}
    plan: Plan = _structure(given, Plan)
    return attrs.evolve(plan, source=problem)


def routes_from_dict(document: Mapping[str, Any], problem: Problem | None = None) -> Plan | list[Itinerary]:
    """As `plan_from_dict`, but a plan that leaves out figures, as one written by hand will, gives itineraries."""
    given = _plan_keys(document)
    outline = _structure(given, _PlanOutline)
    visits = [visit for route in outline.routes for visit in route.visits]
    figures = [(outline, "status cost costs")]
    figures += [(route, "start end distance load cost") for route in outline.routes]
    figures += [(visit, "arrival start") for visit in visits]
    figures += [(reload, "arrival start") for route in outline.routes for reload in route.reloads]
    figures += [(rest, "start") for route in outline.routes for rest in route.breaks]
    stated = {(key, getattr(part, key) is not None) for part, keys in figures for key in keys.split()}
    if all(present for _, present in stated):
        return plan_from_dict(document, problem)
    if any(present and key != "start" for key, present in stated):
        lacking = ", ".join(sorted(key for key, present in stated if not present))
        message = f"the plan leaves out some figures ({lacking}), so only its visits and start times are read."
        warnings.warn(message, RouteloomWarning, stacklevel=2)
    itineraries = Outline(route.itinerary() for route in outline.routes)
    itineraries.unserved = tuple((item.period, item.stop) for item in outline.unserved)
    return itineraries


@attrs.frozen
class _VisitOutline:
    stop: str
    arrival: float | None = None
    start: float | None = None


@attrs.frozen
class _ReloadOutline:
    before: int
    depot: str
    arrival: float | None = None
    start: float | None = None


@attrs.frozen
class _RestOutline:
    break_: int
    start: float | None = None


@attrs.frozen
class _RouteOutline:
    vehicle: str
    visits: tuple[_VisitOutline, ...]
    period: str | None = None
    start: float | None = None
    end: float | None = None
    distance: float | None = None
    load: tuple[float, ...] | None = None
    cost: float | None = None
    packing: tuple[Package, ...] = ()
    reloads: tuple[_ReloadOutline, ...] = ()
    breaks: tuple[_RestOutline, ...] = ()

    def itinerary(self) -> Itinerary:
        """With its times if it gives them all."""
        stops = tuple(visit.stop for visit in self.visits)
        starts = tuple(visit.start for visit in self.visits if visit.start is not None)
        reloads = tuple(
            Reload(each.before, each.depot, start=each.start) for each in self.reloads if each.start is not None
        )
        breaks = tuple(Rest(rest.break_, rest.start) for rest in self.breaks if rest.start is not None)
        if self.start is None or len(starts + reloads + breaks) < len(stops + self.reloads + self.breaks):
            untimed = tuple(Reload(each.before, each.depot) for each in self.reloads)
            return Itinerary(self.vehicle, stops, self.period, reloads=untimed)
        return Itinerary(self.vehicle, stops, self.period, self.start, starts, reloads, breaks)


@attrs.frozen
class _UnservedOutline:
    stop: str
    period: str | None = None
    reason: str | None = None


@attrs.frozen
class _PlanOutline:
    routes: tuple[_RouteOutline, ...]
    problem: Any = None
    status: Any = None
    cost: float | None = None
    costs: Costs | None = None
    unserved: tuple[_UnservedOutline, ...] = ()
    run: Any = None


def _plan_keys(document: Mapping[str, Any]) -> dict[str, Any]:
    given = without_format(document, "plan")
    if "stops" in given and "routes" not in given:
        raise InputError("this is a problem, where a plan is expected.")
    refuse(unknown_keys(given, ["format", *defaults(_PlanOutline)]))
    return given


def _structure(given: Mapping[str, Any], record: type[Any]) -> Any:
    from cattrs import BaseValidationError

    try:
        return _converter().structure(given, record)
    except BaseValidationError as error:
        refuse(_faults(error, ""))
        raise


@cache
def _converter() -> "Converter":
    """A converter that coerces nothing: by default cattrs would take "3" or true for a number."""
    from cattrs import Converter
    from cattrs.cols import homogenous_tuple_structure_factory
    from cattrs.gen import make_dict_structure_fn, override

    def record_hook(record: Any) -> Any:
        known = {key_of(name): default for name, default in defaults(record).items()}
        renamed: Any = {name: override(rename=key_of(name)) for name in defaults(record) if name not in known}
        structure = make_dict_structure_fn(record, converter, _cattrs_forbid_extra_keys=True, **renamed)

        def checked(value: Any, _: Any) -> Any:
            if not isinstance(value, Mapping):
                raise InputError(f"expected {{key: value}}, got {values.shown(value)}.")
            optional = (key for key, item in value.items() if item is None and known.get(key) is not attrs.NOTHING)
            return structure({key: value[key] for key in value.keys() - (known.keys() & optional)}, record)

        return checked

    def list_hook(hint: Any) -> Any:
        structure = homogenous_tuple_structure_factory(hint, converter)
        return lambda value, _: structure(values.sequence(value, 10_000_000), hint)

    def choice_hook(value: Any, hint: Any) -> str:
        if (word := values.text(value)) not in get_args(hint):
            raise InputError(f"there is no choice {values.shown(word)}.{suggestion(word, get_args(hint))}")
        return word

    def whole_hook(value: Any, _: Any) -> int:
        # Seeds may exceed what a float holds exactly.
        return value if type(value) is int else values.whole(value)

    converter = Converter()
    converter.register_structure_hook(float, lambda value, _: values.number(value, -1e300, 1e300))
    converter.register_structure_hook(int, whole_hook)
    converter.register_structure_hook(str, lambda value, _: str(value) if type(value) is int else values.text(value))
    converter.register_structure_hook_func(lambda hint: hint == Mapping[str, Any], lambda v, _: dict(values.data(v)))
    converter.register_structure_hook_func(lambda hint: set(map(type, get_args(hint))) == {str}, choice_hook)
    converter.register_structure_hook_func(lambda hint: hint == Problem | None, lambda value, _: None)
    converter.register_structure_hook_factory(lambda hint: get_args(hint)[1:] == (...,), list_hook)
    converter.register_structure_hook_factory(attrs.has, record_hook)
    return converter


def _faults(error: BaseException, path: str) -> Iterator[str]:
    from cattrs import AttributeValidationNote, BaseValidationError, ForbiddenExtraKeysError, IterableValidationNote

    parent = path
    for note in getattr(error, "__notes__", ()):
        if isinstance(note, AttributeValidationNote):
            path = f"{path}.{key_of(note.name)}".lstrip(".")
        elif isinstance(note, IterableValidationNote):
            path += f"[{note.index}]"
    if isinstance(error, BaseValidationError):
        for inner in error.exceptions:
            yield from _faults(inner, path)
        return
    if isinstance(error, KeyError):
        path, causes = parent, [f'the key "{error.args[0]}" is missing.']
    elif isinstance(error, ForbiddenExtraKeysError):
        causes = unknown_keys(sorted(error.extra_fields, key=str), map(key_of, defaults(error.cl)))
    else:
        causes = [str(error)]
    yield from (f"{path}: {cause}" if path else cause for cause in causes)


def _plain(value: Any) -> Any:
    # Nearly all of a large plan is visits.
    if type(value) is Visit:
        stop, arrival, start = value.stop, value.arrival, value.start
        if type(stop) is str and type(arrival) is type(start) is float and math.isfinite(arrival + start):
            return {"stop": stop, "arrival": arrival, "start": start}
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if attrs.has(type(value)):
        sparse = _SPARSE.get(type(value), ())
        fields = ((name, getattr(value, name)) for name in defaults(value.__class__))
        return {key_of(name): _plain(item) for name, item in fields if item or name not in sparse}
    # A plugin's odd note must not cost the user the plan.
    return str(value)
