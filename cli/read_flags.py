"""The flags of every command that reads problems."""

import inspect
import json
import re
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

import attrs
from attrs import frozen
from typer import Option

from ..core import InputError
from .options import settings_from

READING = "Reading"
LONE_TABLE = "Depot and fleet, for a lone table of stops"
ROADS = "Roads and addresses"
# A word in a list whose quotes the shell has taken, as in pairs=[[food,bleach]].
_WORD = re.compile(r"(?<=[\[,\s])[^\W\d][^\[\],=]*?(?=\s*[,\]])")


def _flag(panel: str, metavar: str, meaning: str, *names: str) -> Any:
    return Option(*names, metavar=metavar or None, help=meaning, rich_help_panel=panel)


@frozen(kw_only=True)
class ReadFlags:
    """One field per flag. Unless `options` says otherwise, it is the keyword of `routeloom.read` of that name."""

    rounding: Annotated[
        str | None, _flag(READING, "RULE", "Round distances by none, nearest or dimacs, not as the format does.")
    ] = None
    sheet: Annotated[str | None, _flag(READING, "NAME", "The sheet that holds the stops.")] = None
    column: Annotated[
        list[str] | None,
        _flag(READING, "TITLE=MEANING", "Say what a column means, as in Boxes=demand or Notes=data. May be repeated."),
    ] = None
    decimal: Annotated[str | None, _flag(READING, "point|comma", "Settles numbers such as 1,250 in tables.")] = None
    encoding: Annotated[str | None, _flag(READING, "NAME", "The code page of a CSV file, such as cp1250.")] = None
    rule: Annotated[
        list[str] | None,
        _flag(READING, "NAME[:KEY=VALUE,...]", "Add a rule, as in longest-route:of=duration,cost=2. May be repeated."),
    ] = None
    read_option: Annotated[
        list[str] | None,
        _flag(READING, "KEY=VALUE", "Set a parameter of the reader; reader=NAME picks one. May be repeated."),
    ] = None

    depot: Annotated[str | None, _flag(LONE_TABLE, "PLACE", "LAT,LON, X,Y, an address, or the id of its row.")] = None
    depot_window: Annotated[str | None, _flag(LONE_TABLE, "FROM-TO", "Opening hours, such as 06:00-20:00.")] = None
    vehicles: Annotated[int | None, _flag(LONE_TABLE, "N", "How many vehicles; unlimited if not given.")] = None
    capacity: Annotated[str | None, _flag(LONE_TABLE, "LOAD", "Such as 1500, or kg=1500,m3=12.")] = None
    speed: Annotated[float | None, _flag(LONE_TABLE, "N", "In km/h, with latitudes and longitudes.")] = None
    shift: Annotated[str | None, _flag(LONE_TABLE, "FROM-TO", "Working hours, such as 08:00-17:00.")] = None
    max_duration: Annotated[str | None, _flag(LONE_TABLE, "TIME", "The longest route, as 8:00 or in minutes.")] = None
    fixed_cost: Annotated[float | None, _flag(LONE_TABLE, "N", "The cost of each route.")] = None
    max_driving: Annotated[str | None, _flag(LONE_TABLE, "TIME", "The longest time at the wheel.")] = None
    max_stops: Annotated[int | None, _flag(LONE_TABLE, "N", "The most stops on a route.")] = None
    breaks: Annotated[
        list[str] | None,
        _flag(LONE_TABLE, "BREAK", 'Its length and when it may start: "30 min 12:00-13:00".', "--break", "--breaks"),
    ] = None
    reload: Annotated[bool | None, _flag(LONE_TABLE, "", "Let vehicles load again at the depot.", "--reload")] = None
    max_reloads: Annotated[int | None, _flag(LONE_TABLE, "N", "Let each do so at most this often.")] = None
    preparation: Annotated[str | None, _flag(LONE_TABLE, "TIME", "How long each loading takes.")] = None

    map: Annotated[
        str | None, _flag(ROADS, "FILE", "An OpenStreetMap file, for roads, addresses and the streets to draw.")
    ] = None
    osrm: Annotated[str | None, _flag(ROADS, "URL", "Ask this OSRM server. It is sent every place's position.")] = None
    distances: Annotated[str | None, _flag(ROADS, "FILE", "A matrix of distances.")] = None
    durations: Annotated[str | None, _flag(ROADS, "FILE", "A matrix of travel times.")] = None
    roads: Annotated[
        list[str] | None,
        _flag(ROADS, "KEY=VALUE", "Set a parameter of the road source, such as duration_unit=s. May be repeated."),
    ] = None
    nominatim: Annotated[
        str | None, _flag(ROADS, "URL", "Look addresses up on this Nominatim server. It is sent each of them.")
    ] = None
    geocoder: Annotated[
        list[str] | None,
        _flag(ROADS, "KEY=VALUE", "Set a parameter of the geocoder, such as accept=sure. May be repeated."),
    ] = None
    place: Annotated[
        list[str] | None, _flag(ROADS, "ID=LAT,LON", "Say where a row lies, whatever its address. May be repeated.")
    ] = None

    def options(self) -> dict[str, Any]:
        """The keywords for `routeloom.read`."""
        apart = (
            "column",
            "rule",
            "read_option",
            "osrm",
            "distances",
            "durations",
            "roads",
            "map",
            "nominatim",
            "geocoder",
            "place",
        )
        flags = attrs.asdict(self, filter=lambda field, value: value is not None and field.name not in apart)
        if self.column:
            flags["columns"] = self.column
        if self.rule:
            flags["rules"] = list(map(_rule, self.rule))
        if self.place:
            flags["places"] = self.place
        flags |= {key: spec for key, spec in (("roads", self._roads()), ("geocoder", self._geocoder())) if spec}
        extra = settings_from(self.read_option, "--read-option")
        for key in extra.keys() & {"source", "plugins", "progress"}:
            raise InputError(f'--read-option: no reader has the option "{key}".')
        return extra | flags

    def _roads(self) -> dict[str, Any]:
        files = {key: file for key, file in (("distance", self.distances), ("duration", self.durations)) if file}
        if self.osrm is not None and files:
            raise InputError("give either --osrm, or --distances and --durations, not both.")
        spec = {"name": "matrix", **files} if files else {}
        if self.osrm is not None:
            spec = {"name": "osrm", "url": self.osrm}
        spec = settings_from(self.roads, "--roads") | spec
        if self.map is not None and "name" not in spec:
            spec |= {"name": "map", "file": self.map}
        if spec and "name" not in spec:
            sources = "--osrm, --distances or --durations, or --map"
            raise InputError(f"--roads needs {sources}, or a plugin's source as name=NAME.")
        return spec

    def _geocoder(self) -> dict[str, Any]:
        spec = settings_from(self.geocoder, "--geocoder")
        if self.nominatim is not None:
            spec |= {"name": "nominatim", "url": self.nominatim}
        elif self.map is not None and "name" not in spec:
            spec |= {"name": "map", "file": self.map}
        if spec and "name" not in spec:
            raise InputError("--geocoder needs --map or --nominatim, or a plugin's geocoder as name=NAME.")
        return spec


def _rule(text: str) -> Any:
    """A rule's name with its parameters, from NAME:KEY=VALUE,KEY=VALUE or from JSON."""
    if text.lstrip().startswith("{"):
        try:
            return json.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"--rule: this is not valid JSON: {error}.") from None
    name, _, rest = text.partition(":")
    # A list has commas too, so only one before a key parts the parameters.
    pairs = re.split(r"[,:](?=\s*\w+\s*=)", rest) if rest.strip() else []
    quoted = (pair if "[" not in pair or re.search("[\"']", pair) else _WORD.sub(r'"\g<0>"', pair) for pair in pairs)
    return settings_from(list(quoted), "--rule") | {"name": name.strip()}


def with_read_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Show a command's keyword parameter `reading: ReadFlags` to Typer as one option per field."""
    flags = inspect.signature(ReadFlags).parameters
    own = [parameter for parameter in inspect.signature(command).parameters.values() if parameter.name != "reading"]

    @wraps(command)
    def gather(**given: Any) -> None:
        reading = ReadFlags(**{name: given.pop(name) for name in flags})
        command(**given, reading=reading)

    signature = inspect.Signature([*own, *flags.values()])
    gather.__signature__ = signature  # type: ignore[attr-defined]
    gather.__annotations__ = {name: parameter.annotation for name, parameter in signature.parameters.items()}
    return gather
