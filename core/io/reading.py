"""Reading problems and plans with whichever reader recognises the content."""

import copy
import os
import unicodedata
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any, TypeVar

from attrs import evolve, fields, frozen

from ..component import Component
from ..errors import InputError, PluginError, RouteloomError, RouteloomWarning, overhearing, suggestion
from ..native.collector import without_collection
from ..plugin.registry import Registry, registry_with
from ..plugin.rules import PlanRule, RouteRule, Rule
from ..problem import Problem, Spec, known_rounding
from ..problem.consistency import roads_to_come
from ..problem.plan import Itinerary, Plan
from ..problem.values import shown
from .addresses import AddressDoubt, AddressError, Geocoder, Locator
from .kinds import ColumnUse, PlanReader, Reader
from .roads import RoadProgress, sources_of, with_roads
from .source import Source

MAX_WARNINGS = 200
R = TypeVar("R", Reader, PlanReader)


@frozen
class Reading:
    """A problem and how it was read. As text, it is a phrase for the user."""

    problem: Problem
    reader: str
    rounding_given: bool
    columns: tuple[ColumnUse, ...] = ()
    # The addresses that were placed at a guess.
    doubts: tuple[AddressDoubt, ...] = ()
    # Whose data placed the addresses, if any were looked up.
    credit: str = ""

    @property
    def rounding(self) -> str:
        return self.problem.rounding

    def __str__(self) -> str:
        if not self.problem.uses_metric:
            return f"{self.reader} format, distances from matrices"
        return f"{self.reader} format, rounding {self.rounding}{' as asked' if self.rounding_given else ''}"


def read(source: Any, *, rounding: str | None = None, plugins: Iterable[object] = (), **options: Any) -> Problem:
    """Read a problem from a path, from bytes, from a mapping in the JSON shape, or from an object a reader accepts.

    `rounding` replaces the format's default. The option `name` names bytes, and `reader` picks a reader by name
    instead of by content. `roads` and `progress` go to `with_roads`, and `geocoder` looks up a table's addresses.
    `map` names an OpenStreetMap file to serve as whichever of those two is not given.
    `rules` are added to the problem's route rules and plan rules. The other options are the reader's parameters.
    """
    return read_described(source, rounding=rounding, plugins=plugins, **options).problem


def read_described(
    source: Any,
    *,
    rounding: str | None = None,
    plugins: Iterable[object] = (),
    name: str | None = None,
    reader: str | None = None,
    roads: Spec | Sequence[Spec] | None = None,
    geocoder: Spec | None = None,
    map: str | os.PathLike[str] | None = None,
    progress: RoadProgress | None = None,
    rules: Sequence[Spec] = (),
    **options: Any,
) -> Reading:
    """As `read`, but also tell which reader and which rounding were used, and what each column was taken for."""
    plugins = tuple(plugins)
    registry, opened = registry_with(plugins), Source.of(source, name)
    rules = [rules] if isinstance(rules, str | Mapping | Component) else rules
    opened = evolve(opened, plugins=plugins, rules=tuple(_rule(registry, spec) for spec in rules))
    if rounding is not None:
        rounding = known_rounding(rounding)
    # A component that is built already cannot have come with an upload.
    named = (*(roads if isinstance(roads, list | tuple) else [roads]), geocoder, map)
    if opened.confined and any(spec and not isinstance(spec, Component) for spec in named):
        raise InputError(f"{opened.name}: reading bytes opens no file or address. Call with_roads on the result.")
    if map is not None:
        on_map = {"name": "map", "file": os.fspath(map)}
        roads, geocoder = roads or on_map, geocoder or (on_map if roads else None)
    roads = sources_of(roads or [], registry)
    if geocoder := geocoder or next(filter(None, (source.geocoder() for source in roads)), None):
        opened = evolve(opened, locator=Locator(registry.build(Geocoder, geocoder), progress))
    chosen = _choose(Reader, registry, opened, reader)
    rounds_itself = "rounding" in _options(chosen)
    if rounding is not None and rounds_itself:
        options["rounding"] = rounding
    # Looking up addresses may take minutes, too long for the rest of the process to go without collection.
    collection = nullcontext() if opened.locator else without_collection()
    with overhearing() as heard:
        with _blaming(chosen.name, opened), roads_to_come(bool(roads)), collection:
            problem, columns = _build(registry, Reader, chosen, chosen.adapt(options)).read_with_columns(opened)
        for spec, rule in zip(rules, opened.rules, strict=True):
            if isinstance(rule, PlanRule):
                problem = evolve(problem, plan_rules=(*problem.plan_rules, spec))
            else:
                problem = evolve(problem, route_rules=(*problem.route_rules, spec))
        if roads:
            problem = with_roads(problem, roads, progress=progress, plugins=plugins)
        if rounding is not None:
            if rounding != problem.rounding:
                problem = evolve(problem, rounding=rounding)
            if rounding != "none" and not problem.uses_metric and (roads or not rounds_itself):
                message = f'the rounding "{rounding}" has no effect: the distances come from matrices.'
                warnings.warn(message, RouteloomWarning, stacklevel=2)
        _warn_of_twin_periods(problem)
    if heard:
        # `evolve` would check every stop again.
        problem = copy.copy(problem)
        object.__setattr__(problem, "warnings", tuple(dict.fromkeys((*problem.warnings, *heard)))[:MAX_WARNINGS])
    doubts, credit = (tuple(opened.locator.doubts), opened.locator.credit) if opened.locator else ((), "")
    return Reading(problem, chosen.name, rounding is not None, columns, doubts, credit)


def read_plan(
    source: Any, problem: Problem, plugins: Iterable[object] = (), *, name: str | None = None
) -> Plan | list[Itinerary]:
    """Read a plan for `problem`. A format without times, such as `.sol`, gives itineraries."""
    registry, opened = registry_with(plugins), Source.of(source, name)
    chosen = _choose(PlanReader, registry, opened, None)
    with _blaming(chosen.name, opened):
        return _build(registry, PlanReader, chosen, {}).read(opened, problem)


def _rule(registry: Registry, spec: Spec) -> Rule:
    """A route rule or a plan rule, whichever has the name."""
    name = spec.get("name") if isinstance(spec, Mapping) else getattr(spec, "name", spec)
    if name not in (known := [*registry.named(RouteRule), *registry.named(PlanRule)]):
        raise InputError(f"there is no rule {shown(name)}.{suggestion(str(name), known)}")
    return registry.build(PlanRule if name in registry.named(PlanRule) else RouteRule, spec, str(name))


def _warn_of_twin_periods(problem: Problem) -> None:
    """A slip in a period's label would quietly hand its stops a whole second fleet."""
    seen: dict[str, str] = {}
    for period in filter(None, problem.periods):
        plain = "".join(unicodedata.normalize("NFKC", period).casefold().split()).rstrip(".")
        if (twin := seen.setdefault(plain, period)) != period:
            message = f"the periods {shown(twin)} and {shown(period)} are spelt differently, so each gets the fleet."
            warnings.warn(message, RouteloomWarning, stacklevel=3)


def _choose(kind: type[R], registry: Registry, source: Source, name: str | None) -> type[R]:
    known = registry.named(kind)
    if name is not None:
        if name not in known:
            raise InputError(f'there is no reader "{name}".{suggestion(name, known)}')
        return known[name]
    # Among equals the newest goes first, so that a plugin can take over a dialect of a built-in format.
    for candidate in sorted(known.values(), key=lambda reader: reader.priority)[::-1]:
        with _blaming(candidate.name, source):
            if candidate.recognises(source):
                return candidate
    place = source.name or f"a {type(source.value).__name__}"
    if source.data is not None and not source.head.strip():
        raise InputError(f"{place}: the file is empty.")
    what = "problem" if kind is Reader else "plan"
    raise InputError(f"{place}: this is not a {what} in a known format ({', '.join(sorted(known))}).")


def _options(reader: type[Component]) -> list[str]:
    return [field.name for field in fields(reader) if field.init]


def _build(registry: Registry, kind: type[R], chosen: type[R], options: Mapping[str, Any]) -> R:
    known = _options(chosen)
    for option in options:
        if option not in known:
            raise InputError(f'the {chosen.name} format has no option "{option}".{suggestion(option, known)}')
    return registry.build(kind, {"name": chosen.name, **options}, chosen.name)


@contextmanager
def _blaming(reader: str, source: Source) -> Iterator[None]:
    """Start every fault with the file's name, and lay any other failure at the reader's door."""
    try:
        yield
    except InputError as error:
        faults = (fault if fault.startswith(source.name) else f"{source.name}: {fault}" for fault in error.faults)
        raise (error.saying if isinstance(error, AddressError) else InputError)(*faults) from None
    except (RouteloomError, Warning):
        raise
    except Exception as error:
        raise PluginError(f"the reader {reader} failed on {source.name or 'its input'}: {error!r}") from error
