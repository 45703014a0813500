"""A problem laid out as tables that read back to the same problem."""

import datetime
import json
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from attrs import asdict, fields_dict, frozen

from ....core import Component, InputError, Problem, Stop, Vehicle, as_spec
from . import cells, settings, times
from .columns import choose, near_miss, understand
from .grid import MAX_CELLS
from .matrices import MEASURES, NO_ROAD
from .nights import WorkingDay
from .records import ENDS, LONG_LENGTHS, NO_STOCK
from .schema import CARRY, TABLES, Key
from .sides import PICKUP, side_of
from .table import TOTAL

# Written even when empty, so that the tables serve as a template.
_USUAL = {
    "stops": ("demand", "service", "window_from", "window_to"),
    "vehicles": ("count", "capacity", "fixed_cost", "distance_cost", "speed", "shift_from", "shift_to"),
    "depots": ("window_from", "window_to"),
    "products": ("size",),
    "shipments": ("from", "to"),
}
_OF_BREAKS = ("break_from", "break_to", "break_duration", "break_required")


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
    return [
        *(_table(name, problem) for name in TABLES if name != "shipments" or problem.shipments),
        Sheet("settings", rows),
        *matrices,
    ]


def _table(name: str, problem: Problem) -> Sheet:
    items = getattr(problem, name)
    columns: dict[str, list[Any]] = {}
    formats: list[str] = []
    for key, title, values in _all_columns(name, items, problem):
        columns[title] = values
        formats.append("number" if key.holds == "time" and not problem.geographic else key.holds)
    products, known = frozenset(product.id.casefold() for product in problem.products), list(columns)
    present = {column.key.name for column in choose(name, known, products)[0]}
    for label in dict.fromkeys(label for item in items for label in getattr(item, "data", ())):
        meaning = understand(name, label, products)
        outranked = meaning is None or (meaning.key.name == "id" and meaning.rank)
        plain = label and outranked and not near_miss(name, label, present) and not label.casefold().startswith(CARRY)
        plain = plain and (name != "stops" or (side_of(label) or ("",))[0] != PICKUP)
        columns[label if plain else CARRY + label] = [
            cells.escaped(item.data[label]) if label in item.data else "" for item in items
        ]
        formats.append("label")
    rows = [list(map(cells.escaped, columns)), *zip(*columns.values(), strict=True)]
    return Sheet(name, rows, formats=formats)


def _all_columns(table: str, items: Sequence[Any], problem: Problem) -> Iterator[tuple[Key, str, list[Any]]]:
    keys = {key.name: key for key in TABLES[table]}
    for key in keys.values():
        if (table, key.name) == ("stops", "window"):
            yield from _further_windows(keys, items, problem)
        elif key.holds == "rests":
            yield from _breaks(keys, items, problem)
        elif key.holds not in ("span", "position") and key.name not in (*_OF_BREAKS, "max_trips", "activity"):
            yield from ((key, title, values) for title, values in _columns(key, table, items, problem))


def _further_windows(
    keys: dict[str, Key], stops: Sequence[Stop], problem: Problem
) -> Iterator[tuple[Key, str, list[Any]]]:
    for nth in range(1, max((len(stop.windows) for stop in stops), default=0)):
        for end, name in enumerate(("window_from", "window_to")):
            ends = [stop.windows[nth][end] if nth < len(stop.windows) else None for stop in stops]
            yield keys[name], f"{name}_{nth + 1}", _cells(keys[name], ends, problem)
    if any(len(stop.windows) == 1 for stop in stops):
        # In the columns above, a list of one would read back as `window`.
        yield keys["id"], "windows", [cells.escaped(stop.windows) if len(stop.windows) == 1 else "" for stop in stops]


def _breaks(
    keys: dict[str, Key], vehicles: Sequence[Vehicle], problem: Problem
) -> Iterator[tuple[Key, str, list[Any]]]:
    """Numbered columns, but JSON for a vehicle with a break that they cannot hold."""
    fitting = [not any(rest.windows or rest.max_load is not None for rest in it.breaks) for it in vehicles]
    listed = [vehicle.breaks if fits else () for vehicle, fits in zip(vehicles, fitting, strict=True)]
    for nth in range(max(map(len, listed), default=0)):
        rests = [breaks[nth] if nth < len(breaks) else None for breaks in listed]
        rows = [(*it.window, it.duration, it.required or None) if it else (None,) * 4 for it in rests]
        for name, values in zip(_OF_BREAKS, zip(*rows, strict=True), strict=True):
            if name != "break_required" or any(values):
                yield keys[name], f"{name}_{nth + 1}" if nth else name, _cells(keys[name], values, problem)
    if not all(fitting):
        spelled = [[asdict(rest) for rest in vehicle.breaks] for vehicle in vehicles]
        yield (
            keys["id"],
            "breaks",
            ["" if fits else cells.escaped(it) for it, fits in zip(spelled, fitting, strict=True)],
        )


def _value(item: Any, attribute: str, end: int | None) -> Any:
    if attribute == "window" and len(getattr(item, "windows", ())) > 1:
        return item.windows[0][end]
    return getattr(item, attribute) if end is None else getattr(item, attribute)[end]


def _columns(key: Key, table: str, items: Sequence[Any], problem: Problem) -> Iterator[tuple[str, list[Any]]]:
    attribute, end = ENDS.get(key.name, ("from_" if key.name == "from" else key.name, None))
    values = [_value(item, attribute, end) for item in items]
    default = fields_dict(type(items[0]))[attribute].default if items and end is None else None
    used = any(value != default for value in values)
    if key.holds == "units":
        for product in problem.products:
            # A depot that stocks nothing must not look like one without a stock, which has plenty.
            nothing = NO_STOCK if key.name == "stock" else ""
            units = ["" if value is None else value.get(product.id, "" if value else nothing) for value in values]
            if any(cell != "" for cell in units):
                yield f"{key.name}:{product.id}", units
    elif key.holds == "lengths":
        for kind in dict.fromkeys(kind for value in values for kind in value):
            yield f"{key.name}:{kind}", [value.get(kind, "") for value in values]
    elif key.holds == "load":
        if not used and (key.name == "pickup" or (key.name == "demand" and any(item.orders for item in items))):
            return
        count = problem.dimensions
        names = problem.load_names or ([str(number + 1) for number in range(count)] if count > 1 else [""])
        for dimension, name in enumerate(names):
            amounts = [value[dimension] if value else "" if value is None else 0 for value in values]
            yield f"{key.name}:{name}" if name else key.name, amounts
    elif key.name == "reload_depots" and any(item.max_reloads is not None for item in items):
        # Without this column, a limit on reloads would allow them.
        yield key.name, _cells(key, values, problem)
    elif used or key.name in ("id", *_USUAL[table]) or (not items and key.name in _axes(problem)):
        # Under a bare "group", a reader would doubt that alternatives are meant.
        title = "group (alternatives)" if key.name == "group" else key.name
        yield title, _cells(key, [None if key.name == "release" and not it else it for it in values], problem)


def _cells(key: Key, values: Sequence[Any], problem: Problem) -> list[Any]:
    if key.holds == "time" and problem.geographic and _moved_by_the_clock(problem):
        return ["" if value is None else _in_minutes(value) for value in values]
    return [_cell(key, value, problem.geographic) for value in values]


def _moved_by_the_clock(problem: Problem) -> bool:
    """Whether some time, if written by the clock, would be read as in the next night."""
    day = WorkingDay.of((vehicle.shift for vehicle in problem.vehicles), (depot.window for depot in problem.depots))
    windows = {window for stop in problem.stops for window in (stop.window, stop.soft_window, *stop.windows)}
    windows |= {(stop.release, None) for stop in problem.stops if stop.release}
    windows |= {rest.window for vehicle in problem.vehicles for rest in vehicle.breaks}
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
        # An empty cell would allow every vehicle.
        return cells.escaped([]) if key.name == "vehicles" and not value else cells.joined(value)
    if key.holds == "flag":
        return "yes" if value else "no"
    if geographic and (key.holds == "time" or key.name in LONG_LENGTHS) and value >= 0:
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
    for key in settings.RULES:
        # Even if empty: `is_from_first_release` goes by these rows.
        yield key, json.dumps([_plain(rule) for rule in rules]) if (rules := getattr(problem, key)) else ""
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
