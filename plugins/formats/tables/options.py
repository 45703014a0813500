"""The options of reading tables. They can stand in for the tables of depots and vehicles."""

import re
from collections.abc import Mapping
from typing import Any

from attrs import field, frozen

from ....core import InputError, Reader, Source, parameter
from . import cells
from .grid import Grid
from .numerals import MARKS, coordinates, pair
from .schema import ADDRESS, CARRIED

DECIMAL_MARKS = tuple(MARKS)
_VEHICLE_KEYS = (
    *("speed", "shift", "max_duration", "fixed_cost"),
    *("breaks", "max_reloads", "preparation", "max_stops", "max_driving"),
)
FLEET_OPTIONS = ("vehicles", "capacity", "reload", *_VEHICLE_KEYS)


@frozen(eq=False)
class OptionGrid(Grid):
    """A table of one row, whose faults name the flags that gave it."""

    flags: tuple[str, ...] = field(kw_only=True)

    def row_name(self, row: int, label: str = "") -> str:
        return self.title

    def cell_name(self, row: int, column: int, label: str = "", heading: str = "") -> str:
        return self.flags[column]


def _option_grid(title: str, columns: list[tuple[str, str, Any]]) -> Grid:
    flags, titles, values = zip(*(column for column in columns if column[2] is not None), strict=True)
    return OptionGrid(title, [titles, values], usually_point=True, flags=flags)


@frozen
class TableOptions(Reader):
    depot: str | None = parameter(None, help='Where routes start: "LAT,LON" or "X,Y", an address, or the id of a row')
    depot_window: str | None = parameter(None, help='The depot\'s opening hours, such as "06:00-20:00"')
    vehicles: int | None = parameter(None, at_least=1, help="How many vehicles there are; unlimited if not given")
    capacity: str | None = parameter(None, help='What a vehicle holds: "1500", or "kg=1500,m3=12"')
    speed: float | None = parameter(None, above=0, help="The vehicles' speed; in km/h with lat and lon")
    shift: str | None = parameter(None, help='The vehicles\' working hours, such as "08:00-17:00"')
    max_duration: str | None = parameter(None, help='The longest route, such as "8:00"')
    fixed_cost: float | None = parameter(None, at_least=0, help="The price of using a vehicle")
    columns: tuple[str, ...] = parameter((), help='What columns mean, each as TITLE=MEANING: "Boxes=demand"')
    places: tuple[str, ...] = parameter((), help='Where rows lie, whatever their address, each as "ID=LAT,LON"')
    sheet: str | None = parameter(None, help="The sheet that holds the stops")
    decimal: str | None = parameter(None, choices=DECIMAL_MARKS, help="The decimal mark, which settles 1,250 and 1.250")
    encoding: str | None = parameter(None, help="The code page of CSV files that are not Unicode, such as cp1250")
    breaks: str | None = parameter(None, help='Breaks, and when each may start: "30 min 12:00-13:00; 15 min 15-16"')
    reload: bool | None = parameter(None, help="Whether a vehicle may return to the depot and load again")
    max_reloads: int | None = parameter(None, at_least=0, help="How often a vehicle may reload")
    preparation: str | None = parameter(None, help="The time that each loading takes, in minutes")
    max_stops: int | None = parameter(None, at_least=1, help="The most stops on a route")
    max_driving: str | None = parameter(None, help='The longest time at the wheel, such as "9:00"')
    fleet: str | None = parameter(None, help="The table of vehicles as CSV text, for a file that has none")

    @classmethod
    def adapt(cls, options: dict[str, Any]) -> dict[str, Any]:
        """From Python, numbers, pairs and mappings do as well as text."""
        joints = {"depot": "; ", "depot_window": "-", "shift": "-", "capacity": "; ", "breaks": "; "}
        joints |= dict.fromkeys(("max_duration", "max_driving", "preparation", "sheet"), "")
        if isinstance(columns := options.get("columns", ()), Mapping):
            options = options | {"columns": [f"{title}={meaning or CARRIED}" for title, meaning in columns.items()]}
        elif columns is None or isinstance(columns, str):
            options = options | {"columns": (columns or "").splitlines()}
        if isinstance(places := options.get("places"), Mapping):
            options = options | {"places": [f"{key}={_as_text(at, '; ')}" for key, at in places.items()]}
        elif isinstance(places, str):
            options = options | {"places": places.splitlines()}
        return {key: _as_text(value, joints[key]) if key in joints else value for key, value in options.items()}

    def depot_grid(self, axes: tuple[str, ...], addresses: bool) -> Grid:
        """The depot of `--depot`, where that is no row of the stops. `axes` are the stops' coordinates."""
        if not axes:
            return _option_grid("--depot", [("--depot", "id", self.depot)])
        # Coordinates have no two letters in a row.
        if addresses and "lat" in axes and re.search(r"[^\W\d]{2}", self.depot or ""):
            return _option_grid("--depot", [("--depot", "id", "depot"), ("--depot", ADDRESS, self.depot)])
        try:
            halves = coordinates(self.depot) if "lat" in axes else pair(self.depot)
        except InputError:
            expected = f'the id of a row, or "{",".join(axes).upper()}"'
            raise InputError(f"--depot: expected {expected}, got {cells.quoted(self.depot)}.") from None
        place = [("--depot", axis, value) for axis, value in zip(axes, halves, strict=True)]
        return _option_grid("--depot", [("--depot", "id", "depot"), *place])

    def hours_grid(self) -> Grid:
        return _option_grid("--depot-window", [("--depot-window", "window", self.depot_window)])

    def fleet_table(self) -> Grid | None:
        from .delimited import read_delimited

        if self.fleet is None:
            return None
        return read_delimited(Source("vehicles", data=self.fleet.encode("utf-8-sig", "replace")), None)

    def fleet_grid(self) -> Grid:
        columns: list[tuple[str, str, Any]] = [
            ("", "id", "vehicle"),
            ("--vehicles", "count", self.vehicles or "unlimited"),
        ]
        columns += [(_flag(key), key, getattr(self, key)) for key in _VEHICLE_KEYS]
        if self.reload is not None:
            columns.append(("--reload", "reload_depots", "yes" if self.reload else "no"))
        if self.capacity is not None:
            # In "kg=1,500,m3=12" only a comma before a name parts the dimensions.
            parts = re.split(r";|,(?=[^,=]*=)", self.capacity)
            for number, (name, _, amount) in enumerate((part.rpartition("=") for part in parts), 1):
                dimension = name.strip() or (str(number) if len(parts) > 1 else "")
                columns.append(("--capacity", f"capacity:{dimension}", amount if amount.strip() else "nothing"))
        return _option_grid("the fleet's options", columns)

    def refuse_beside(self, table: str, *options: str) -> None:
        if given := [_flag(option) for option in options if getattr(self, option) is not None]:
            raise InputError(f"{', '.join(given)}: cannot be used, since there is a table of {table}. Put it there.")


def _flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def _as_text(value: Any, joint: str) -> Any:
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, Mapping):
        return joint.join(f"{name}={_as_text(amount, '')}" for name, amount in value.items())
    if isinstance(value, list | tuple):
        return joint.join("" if item is None else _as_text(item, "") for item in value)
    if isinstance(value, float) and not value.is_integer():
        # With three decimals exactly, it could be taken for thousands.
        return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(float(value)))
    return cells.shown(value)
