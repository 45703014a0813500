"""From uploaded files and a setup to a problem, keeping all that the page needs to show when that fails."""

import csv
import io
from contextlib import suppress
from functools import partial
from typing import Any, Protocol

from attrs import asdict, evolve

from ...core import (
    AddressDoubt,
    AddressError,
    ColumnUse,
    InputError,
    Locator,
    Match,
    Problem,
    Reader,
    Source,
    prepare,
    read_described,
)
from ..notices import collecting
from ..problem_api import on_roads
from .addresses import geocoder_of
from .day import Day
from .desk import Habits
from .state import Setup

# Of the reader's options, those that the page offers as they are. The first describes the depot, the rest the file.
OPTIONS = ("depot_window", "sheet", "decimal", "encoding")
FIRST_FLEET = {"id": "Van", "shift_from": "08:00", "speed": "35"}
_LOADS = ("demand", "pickup", "size", "load")


class Preview(Protocol):
    """What a reader of tables tells of a file through its method `preview`."""

    columns: tuple[ColumnUse, ...]
    axes: tuple[str, ...]
    has_depot: bool
    has_fleet: bool
    meanings: dict[str, dict[str, str]]


class Intake:
    """One attempt at reading. `problem` is `None` while there are `faults`, addresses to place, or no depot."""

    def __init__(self, day: Day, setup: Setup, habits: Habits) -> None:
        self.habits, self.places = habits, habits.setup.places | setup.places
        self.workspace, self.setup, self.name = day.workspace, setup, day.record.name
        files = {name: day.blobs.get(digest) for name, digest in setup.files.items()}
        [(name, content)] = files.items() if len(files) == 1 else [(self.name, files)]
        self.source = Source.of(content, name)
        self.matches: dict[str, Match] = {}
        self.geocoder = geocoder_of(self.workspace, self.places, self.matches)
        self.preview: Preview | None = None
        self.problem: Problem | None = None
        self.points: list[tuple[float | None, float | None]] = []
        self.doubts: tuple[AddressDoubt, ...] = ()
        self.faults: list[str] = []
        self.warnings: list[str] = []

    def with_habits(self) -> Setup:
        """The setup of a new upload: what is remembered, as far as it fits these files."""
        habits, bare = self.habits, self._preview({})
        old = habits.setup
        if bare is None:
            return self.setup
        titles = set(map(column_key, bare.columns))
        columns = {title: meaning for title, meaning in old.columns.items() if title in titles}
        self.setup = evolve(self.setup, columns=columns)
        seen = self._preview({"columns": self._columns()}) or bare
        same_ground = not seen.has_depot and seen.axes == habits.axes
        fleet = old.fleet or (FIRST_FLEET,)
        if "x" in seen.axes and habits.axes != seen.axes:
            fleet = ({"id": FIRST_FLEET["id"]},)
        return evolve(
            self.setup,
            depot=old.depot if same_ground else "",
            options={key: text for key, text in old.options.items() if key == "depot_window" and same_ground},
            fleet=() if seen.has_fleet else fleet,
            service=0.0 if seen.has_fleet else old.service,
        )

    def read(self) -> "Intake":
        try:
            with collecting(self.warnings):
                self._read()
        except AddressError as error:
            self.doubts = error.doubts
            self.faults += [fault for fault in error.faults if not any(it.cause in fault for it in error.doubts)]
        except InputError as error:
            self.faults += error.faults
        said = [doubt.cause for doubt in self.doubts]
        self.warnings = [text for text in self.warnings if not any(cause in text for cause in said)]
        if self.needs_depot:
            # The reading had a row for its depot, only to show the places and doubts at once.
            self.problem, self.faults, self.warnings = None, [], []
        if self.preview and not self.preview.axes and self.problem is None and len(self.setup.files) == 1:
            self._ask_for_places()
        if self.preview:
            # The page lists these columns one by one.
            self.warnings = [text for text in self.warnings if "are carried through, and do not" not in text]
        # Of the places remembered, the day keeps those that it uses.
        used = {address: self.places[address] for address in self.matches if address in self.places}
        self.setup = evolve(self.setup, places=self.setup.places | used)
        return self

    @property
    def needs_depot(self) -> bool:
        return bool(self.preview and self.preview.axes and not self.preview.has_depot and not self.setup.depot)

    @property
    def loads(self) -> list[str]:
        """The names of the load dimensions; a lone one may have none."""
        meanings = (use.meaning.partition(":") for use in (self.preview.columns if self.preview else ()))
        loads = [(key, name) for key, _, name in meanings if key.endswith(_LOADS) or key == "orders"]
        return list(dict.fromkeys(name for key, name in loads if key != "orders")) or [""] * bool(loads)

    def summary(self) -> dict[str, Any]:
        preview, problem = self.preview, self.problem
        unplaced = {doubt.address for doubt in self.doubts if not doubt.taken}
        best = (it.candidates[0] for address, it in self.matches.items() if it.candidates and address not in unplaced)
        depot = problem.depots[0] if problem else None
        return {
            "setup": asdict(self.setup) | {"files": list(self.setup.files)},
            "tables": preview and asdict(preview),  # type: ignore[arg-type]
            "loads": self.loads,
            "needs_depot": self.needs_depot,
            "faults": self.faults,
            "warnings": self.warnings,
            "doubts": list(map(asdict, self.doubts)),
            "stops": len(problem.stops) if problem else None,
            "depot": (depot.lon, depot.lat) if depot and depot.lat is not None else None,
            "points": self.points or [(at.lon, at.lat) for at in best],
        }

    def _ask_for_places(self) -> None:
        """The reader asks first for a depot, when the true want is a column that says where the orders are."""
        if any("there is no depot" in fault or "there are no distances" in fault for fault in self.faults):
            advice = "or its address" if self.geocoder else "or start Routeloom with --map FILE to look up addresses"
            self.faults = [f"No column says where an order is. Choose its latitude and longitude below, {advice}."]
            self.warnings = []

    def _read(self) -> None:
        options = self._options()
        if self.needs_depot and self.preview:
            ids = (use.examples for use in self.preview.columns if (use.table, use.meaning) == ("stops", "id"))
            options["depot"] = (*next(ids, ()), "1")[0]
        registry, roads = self.workspace.registry, self.workspace.roads
        read = partial(read_described, self.source, plugins=registry.plugins, geocoder=self.geocoder, **options)
        reading = on_roads(read, roads) if roads else read()
        problem, self.doubts = reading.problem, reading.doubts
        if len(problem.stops) > (most := self.workspace.limits.stops):
            raise InputError(f"the problem has {len(problem.stops):,} stops; this server takes {most:,}.")
        if problem.geographic:
            self.points = [(it.lon, it.lat) for it in (*problem.stops, *problem.depots[: self.needs_depot])]
        if service := self.setup.service:
            problem = evolve(problem, stops=[it if it.service else evolve(it, service=service) for it in problem.stops])
        prepare(problem, registry)
        self.problem = problem

    def _options(self) -> dict[str, Any]:
        setup = self.setup
        options: dict[str, Any] = {key: text for key, text in setup.options.items() if key in OPTIONS and text}
        options["columns"] = self._columns()
        if (first := self._preview(options, refusing=True)) is None:
            return {}
        self.preview = first
        if setup.fleet and not first.has_fleet:
            # The capacities help to tell which columns are loads, and then only those of these loads count.
            self.preview = self._preview(options | {"fleet": self._fleet(None)}) or first
            options["fleet"] = self._fleet(self.loads)
            self.preview = self._preview(options) or first
        if first.has_depot:
            return {key: value for key, value in options.items() if key != "depot_window"}
        return options | {"depot": setup.depot or None}

    def _preview(self, options: dict[str, Any], *, refusing: bool = False) -> Preview | None:
        """`None` if the files are no tables. If `refusing`, a choice that hides the columns is reported and ignored."""
        registry = self.workspace.registry
        readers = sorted(registry.named(Reader).values(), key=lambda reader: reader.priority)[::-1]
        source = evolve(self.source, locator=Locator(self.geocoder) if self.geocoder else None)
        reader = next((it for it in readers if it.recognises(source)), None)
        if reader is None or not hasattr(reader, "preview"):
            return None
        for attempt in (options, {}) if refusing else (options,):
            with suppress(InputError), collecting([]):
                built: Any = registry.build(Reader, {"name": reader.name, **attempt})
                found: Preview = built.preview(source)
                return found
        return None

    def _columns(self) -> list[str]:
        # An address is named by its title alone, whichever table has it.
        named = self.setup.columns.items()
        return [f"{key.partition('.')[2] if meaning == 'address' else key}={meaning}" for key, meaning in named]

    def _fleet(self, loads: list[str] | None) -> str:
        """The table of vehicles as CSV, with the capacities of these loads, or with all."""
        wanted = None if loads is None else {f"capacity:{name}".rstrip(":") for name in loads}
        rows = [
            {key: text for key, text in row.items() if text.strip()} | {"count": row.get("count") or "unlimited"}
            for row in self.setup.fleet
        ]
        titles = dict.fromkeys(["id", *(key for row in rows for key in row)])
        unwanted = [key for key in titles if key.startswith("capacity") and wanted is not None and key not in wanted]
        # The map's own travel times count instead of a speed.
        if self.workspace.roads and self.preview and "lat" in self.preview.axes:
            unwanted.append("speed")
        text = io.StringIO()
        writer = csv.DictWriter(text, [key for key in titles if key not in unwanted], extrasaction="ignore")
        writer.writeheader()
        writer.writerows(rows)
        return text.getvalue()


def column_key(use: ColumnUse) -> str:
    return f"{use.table}.{use.title}"
