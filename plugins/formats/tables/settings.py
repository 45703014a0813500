"""The table of settings: a key and a value in each row."""

from collections.abc import Callable
from typing import Any

from attrs import define, field

from ....core import InputError, suggestion
from . import cells
from .columns import squashed
from .findings import Findings
from .grid import Grid, brief
from .numerals import MARKS, Numerals
from .table import filled_rows

FORMAT = 1
SPECS = ("metric", "early_penalty", "late_penalty")
RULES = ("route_rules", "plan_rules")
HELP = {
    "format": "The version of this layout",
    "name": "The problem's name",
    "metric": "euclidean, manhattan, minkowski or haversine. A parameter has its own row: metric.detour",
    "rounding": "Of the metric's distances: none, nearest or dimacs",
    "waiting": "no if service must start on arrival",
    "early_penalty": "linear, step, power or piecewise, with rows such as early_penalty.exponent",
    "late_penalty": "Likewise",
    "max_late_stops": "How many stops may start after soft_to",
    "route_rules": "Rules by name, with a row for each parameter: load-distance.cost. Or a JSON list",
    "plan_rules": "Likewise, the rules over a whole plan, such as longest-route",
    "load_names": "The load dimensions in order, parted by commas",
    "matrices": "Which tables are matrices, if not all that are named distance or duration",
}
_KEYS = {squashed(key): key for key in HELP}


@define
class Settings:
    values: dict[str, Any] = field(factory=dict)
    places: dict[str, str] = field(factory=dict)


def read_settings(grid: Grid, findings: Findings, decimal: str | None) -> Settings:
    settings, rows = Settings(), list(filled_rows(grid))
    start, column = _header(grid, rows)
    numerals = Numerals(lambda: {MARKS[decimal]} if decimal else {"."} if grid.usually_point else set())
    given: dict[tuple[str, str], Any] = {}
    of_rules = []
    for row in rows[start:]:
        title, cell, *rest = [*grid.rows[row][column:], "", ""]
        stem, _, parameter = cells.shown(title).partition(".")
        key, place = _KEYS.get(squashed(stem)), grid.cell_name(row, column + 1, cells.shown(title))
        with findings.at(place):
            if key is None and parameter and not suggestion(stem, SPECS).startswith(" Did"):
                cells.check_readable(cell)
                of_rules.append((place, stem, parameter, _reader(stem, parameter, numerals)(cell)))
                continue
            if key is None or (parameter and key not in SPECS):
                raise InputError(f"there is no setting {cells.quoted(title)}.{suggestion(brief(stem), HELP)}")
            if (key, parameter) in given:
                raise InputError("this setting is given twice.")
            if grid.separator and not all(map(cells.is_blank, rest[max(0, _width(grid, rows, start) - column - 2) :])):
                raise InputError(f"has more cells than the header. Put quotes around a value with {grid.separator!r}.")
            cells.check_readable(cell)
            settings.places.setdefault(key, place)
            given[key, parameter] = None if cells.is_blank(cell) else _reader(key, parameter, numerals)(cell)
    _check_format(given.pop(("format", ""), None), settings.places.get("format", ""))
    settings.values = {key: value for (key, parameter), value in given.items() if not parameter}
    for (key, parameter), value in given.items():
        if parameter and value is not None:
            spec = settings.values.get(key)
            if not isinstance(spec, str | dict):
                findings.fault(settings.places[key], f"a parameter needs a row that names the {key} too.")
            else:
                settings.values[key] = ({"name": spec} if isinstance(spec, str) else spec) | {parameter: value}
    for place, name, parameter, value in of_rules:
        with findings.at(place):
            _set_parameter(settings.values, name, parameter, value)
    return settings


def _set_parameter(values: dict[str, Any], name: str, parameter: str, value: Any) -> None:
    """Give a parameter to the one rule of that name."""
    lists = [listed for key in RULES if isinstance(listed := values.get(key), list)]
    specs = [
        (listed, at, it if isinstance(it, dict) else {"name": it}) for listed in lists for at, it in enumerate(listed)
    ]
    found = [(listed, at, spec) for listed, at, spec in specs if spec.get("name") == name]
    if len(found) != 1:
        raise InputError(f'a parameter of "{brief(name)}" needs route_rules or plan_rules to name that rule once.')
    listed, at, spec = found[0]
    if parameter in spec:
        raise InputError("this setting is given twice.")
    if value != "":
        listed[at] = spec | {parameter: value}


def _width(grid: Grid, rows: list[int], start: int) -> int:
    return len(grid.rows[rows[start - 1]]) if start else 2


def _header(grid: Grid, rows: list[int]) -> tuple[int, int]:
    """How many of the filled rows come before the first setting, and the column of the keys."""
    for position, row in enumerate(rows):
        titles = [squashed(cells.shown(cell)) for cell in grid.rows[row]]
        for column, title in enumerate(titles):
            if title in ("key", "setting") and "value" in titles[column + 1 : column + 2]:
                return position + 1, column
    return 0, 0


def _check_format(version: float | None, place: str) -> None:
    # This comes before all other faults, which a newer layout would explain.
    if version is not None and version > FORMAT:
        raise InputError(
            f"{place}: this problem has format {version:g}, which is newer than {FORMAT}. Upgrade Routeloom."
        )
    if version not in (None, FORMAT):
        raise InputError(f"{place}: expected {FORMAT}, got {version:g}.")


def _reader(key: str, parameter: str, numerals: Numerals) -> Callable[[Any], Any]:
    def structured(cell: Any) -> Any:
        text = cells.value(cell)
        return cells.from_json(text) if isinstance(text, str) and text.startswith(("{", "[")) else text

    def number_or_more(cell: Any) -> Any:
        text = cells.shown(cell).casefold()
        if text in ("true", "false"):
            return text == "true"
        if not text.lstrip("+-.")[:1].isdigit():
            return structured(cell)
        number = numerals.read(cell)
        return int(number) if number.is_integer() else number

    def rules(cell: Any) -> Any:
        listed = structured(cell)
        return cells.names(cell) if isinstance(listed, str) else [listed] if isinstance(listed, dict) else listed

    if parameter:
        return number_or_more
    readers: dict[str, Callable[[Any], Any]] = {
        **dict.fromkeys(("format", "max_late_stops"), numerals.read),
        **dict.fromkeys(("load_names", "matrices"), lambda cell: _texts(cells.names(cell))),
        **dict.fromkeys(SPECS, structured),
        "name": cells.value,
        "rounding": lambda cell: cells.shown(cell).casefold(),
        "waiting": cells.flag,
        **dict.fromkeys(RULES, rules),
    }
    return readers[key]


def _texts(names: Any) -> list[str]:
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise InputError("expected names, parted by commas.")
    return names
