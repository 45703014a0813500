"""A problem laid out as tables that read back to the same problem."""

import datetime
import json
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from attrs import fields_dict, frozen

from ....core import Component, InputError, Problem, as_spec
from . import cells, settings, times
from .columns import CARRY, choose, near_miss, understand
from .grid import MAX_CELLS
from .matrices import MEASURES, NO_ROAD
from .nights import WorkingDay
from .records import ENDS, NO_STOCK
from .schema import TABLES, Key
from .table import TOTAL

# Written even when empty, so that the tables serve as a template.
_USUAL = {
    "stops": ("demand", "service", "window_from", "window_to"),
    "vehicles": ("count", "capacity", "fixed_cost", "distance_cost", "speed", "shift_from", "shift_to"),
    "depots": ("window_from", "window_to"),
    "products": ("size",),
}


@frozen
class Sheet:
    """The first row is the header. Cells are text, numbers, or `timedelta` for a time of day."""

    name: str
    rows: Sequence[Sequence[Any]]
    is_matrix: bool = False
    # The columns of text and of times of day, for the rows that users add.
    formats: Sequence[str] = ()


def lay_out(problem: Problem, *, list_matrices: bool) -> list[Sheet]:
    """`list_matrices` is for a folder, where the matrices of an earlier problem may lie around."""
    matrices = list(_matrices(problem))
    rows = [("key", "value"), *_settings(problem)]
    if list_matrices:
        rows.append(("matrices", ", ".join(sheet.name for sheet in matrices) or "none"))
    return [*(_table(name, problem) for name in TABLES), Sheet("settings", rows), *matrices]


def _table(name: str, problem: Problem) -> Sheet:
    items = getattr(problem, name)
    columns: dict[str, list[Any]] = {}
    formats: list[str] = []
    for key in TABLES[name]:
        for title, values in _columns(key, name, items, problem):
            columns[title] = values
            formats.append("number" if key.holds == "time" and not problem.geographic else key.holds)
    products, known = frozenset(product.id.casefold() for product in problem.products), list(columns)
    present = {column.key.name for column in choose(name, known, products)[0]}
    for label in dict.fromkeys(label for item in items for label in getattr(item, "data", ())):
        meaning = understand(name, label, products)
        outranked = meaning is None or (meaning.key.name == "id" and meaning.rank)
        plain = label and outranked and not near_miss(name, label, present) and not label.casefold().startswith(CARRY)
        columns[label if plain else CARRY + label] = [
            cells.escaped(item.data[label]) if label in item.data else "" for item in items
        ]
        formats.append("label")
    rows = [list(map(cells.escaped, columns)), *zip(*columns.values(), strict=True)]
    return Sheet(name, rows, formats=formats)


def _columns(key: Key, table: str, items: Sequence[Any], problem: Problem) -> Iterator[tuple[str, list[Any]]]:
    if key.holds in ("span", "position"):
        return
    attribute, end = ENDS.get(key.name, (key.name, None))
    values = [getattr(item, attribute) if end is None else getattr(item, attribute)[end] for item in items]
    default = fields_dict(type(items[0]))[attribute].default if items and end is None else None
    used = any(value != default for value in values)
    if key.holds == "units":
        for product in problem.products:
            # A depot that stocks nothing must not look like one without a stock, which has plenty.
            nothing = NO_STOCK if key.name == "stock" else ""
            units = ["" if value is None else value.get(product.id, "" if value else nothing) for value in values]
            if any(cell != "" for cell in units):
                yield f"{key.name}:{product.id}", units
    elif key.holds == "load":
        if key.name == "demand" and not used and any(item.orders for item in items):
            return
        count = problem.dimensions
        names = problem.load_names or ([str(number + 1) for number in range(count)] if count > 1 else [""])
        for dimension, name in enumerate(names):
            amounts = [value[dimension] if value else "" if value is None else 0 for value in values]
            yield f"{key.name}:{name}" if name else key.name, amounts
    elif used or key.name in ("id", *_USUAL[table]) or (not items and key.name in _axes(problem)):
        if key.holds == "time" and problem.geographic and _moved_by_the_clock(problem):
            yield key.name, ["" if value is None else _in_minutes(value) for value in values]
        else:
            yield key.name, [_cell(key, value, problem.geographic) for value in values]


def _moved_by_the_clock(problem: Problem) -> bool:
    """Whether some time, if written by the clock, would be read as in the next night."""
    day = WorkingDay.of((vehicle.shift for vehicle in problem.vehicles), (depot.window for depot in problem.depots))
    windows = {window for stop in problem.stops for window in (stop.window, stop.soft_window)}
    windows |= {(None, vehicle.soft_end) for vehicle in problem.vehicles}
    return any(tuple(day.placed(window)) != window for window in windows)


def _in_minutes(value: float) -> str:
    # With three decimals exactly, it could be taken for thousands.
    return f"{value:.0f} min" if float(value).is_integer() else f"{value:.17e} min"


def _axes(problem: Problem) -> tuple[str, ...]:
    return tuple(axis for axis in ("lat", "lon", "x", "y") if getattr(problem.depots[0], axis) is not None)


def _cell(key: Key, value: Any, geographic: bool) -> Any:
    if value is None:
        return ""
    if key.holds == "label":
        return cells.escaped(value, always=key.name == "id" and bool(TOTAL.fullmatch(value.rstrip(": "))))
    if key.holds == "names":
        return cells.joined(value)
    if key.holds == "flag":
        return "yes" if value else "no"
    if geographic and (key.holds == "time" or key.name == "max_duration") and value >= 0:
        seconds = round(value * 60)
        if value < 9999 * 60 and times.from_seconds(seconds) == value:
            return datetime.timedelta(seconds=seconds)
        if value <= 24:
            return _in_minutes(value)
    return value


def _settings(problem: Problem) -> Iterator[tuple[str, Any]]:
    yield "format", settings.FORMAT
    yield "name", "" if problem.name is None else cells.escaped(problem.name)
    for key in settings.SPECS:
        spec = _plain(getattr(problem, key))
        parameters = {name: value for name, value in spec.items() if name != "name"} if isinstance(spec, dict) else {}
        name = spec["name"] if isinstance(spec, dict) else spec or ""
        numeric = all(type(value) in (int, float) and word.isidentifier() for word, value in parameters.items())
        if numeric and re.fullmatch(r"([A-Za-z][\w-]*)?", name):
            yield key, name
            yield from ((f"{key}.{word}", value) for word, value in parameters.items())
        else:
            yield key, json.dumps({"name": name, **parameters})
    yield "rounding", problem.rounding
    yield "waiting", "yes" if problem.waiting else "no"
    yield "max_late_stops", "" if problem.max_late_stops is None else problem.max_late_stops
    if problem.route_rules:
        yield "route_rules", json.dumps([_plain(rule) for rule in problem.route_rules])
    if problem.load_names:
        yield "load_names", cells.joined(problem.load_names)


def _plain(spec: Any) -> Any:
    return as_spec(spec) if isinstance(spec, Component) else dict(spec) if isinstance(spec, Mapping) else spec


def _matrices(problem: Problem) -> Iterator[Sheet]:
    found = [
        (number, profile, measure, matrix)
        for number, (profile, matrices) in enumerate(problem.matrices.items(), 1)
        for measure in MEASURES
        if (matrix := getattr(matrices, measure)) is not None
    ]
    places = (*problem.depots, *problem.stops)
    if sum((len(matrix) + 1) ** 2 for *_, matrix in found) > MAX_CELLS - 100 * len(places) and found:
        raise InputError(f"the matrices would pass the limit of {MAX_CELLS:,} cells for tables. Write .json instead.")
    for number, profile, measure, matrix in found:
        by_id = all(place.location is None for place in places)
        headings = [cells.escaped(place.id) for place in places] if by_id else list(range(len(matrix)))
        # Sheets and files allow few characters in their names, so the corner holds the profile's own.
        suffix = profile if re.fullmatch(r"[a-z][a-z0-9_-]{0,20}", profile) else str(number)
        rows = [[cells.escaped(f"{measure}:{profile}"), *headings]]
        for heading, entries in zip(headings, matrix.tolist(), strict=True):
            rows.append([heading, *(NO_ROAD if entry == math.inf else entry for entry in entries)])
        yield Sheet(measure if profile == "default" else f"{measure}-{suffix}", rows, is_matrix=True)
