"""Reading a problem from tables."""

from typing import Any

from ....core import ColumnUse, InputError, Problem, Source
from . import cells
from .addresses import look_up, place_by_hand, split_assignments
from .assembly import Entry, build_items, build_problem
from .assignments import Assignments
from .book import Book, open_sheets
from .discovery import Clues, find_table
from .findings import Findings
from .grid import Grid, letters
from .hour_slips import warn_of_hour_slips
from .loads import Dimensions, fill_units, products_in_titles
from .matrices import MatrixReader
from .nights import WorkingDay
from .options import OptionGrid, TableOptions
from .records import Record, RowReader
from .repeats import tell_apart
from .schema import ADDRESS, CARRIED
from .settings import Settings, read_settings
from .slips import warn_of_slips
from .table import Table, titles_of

_FLEET_OPTIONS = ("vehicles", "capacity", "speed", "shift", "max_duration", "fixed_cost")
_DEPOT_KEYS = ("id", "lat", "lon", "x", "y", "location", "window", "data")


class Reading:
    """One reading of one source."""

    def __init__(self, options: TableOptions, source: Source) -> None:
        self.options, self.source, self.findings = options, source, Findings()
        self.book = Book(open_sheets(source, self.findings, options.encoding), source.name)
        self.tables: dict[str, Table] = {}
        self.entries: dict[str, list[Entry]] = {"depots": [], "vehicles": [], "stops": [], "products": []}
        self.axes: tuple[str, ...] = ()
        columns, self.address_titles = split_assignments(options.columns)
        self.assignments = Assignments(columns)
        self.capacities: list[str] = []

    def problem(self) -> Problem:
        try:
            return self._build()
        finally:
            # A column that was not understood often explains a fault.
            self.findings.warn()

    def columns(self) -> tuple[ColumnUse, ...]:
        """What each column of the tables was taken for."""
        uses = []
        for name, table in self.tables.items():
            if isinstance(table.grid, OptionGrid):
                continue
            titles, read = titles_of(table.grid.rows[table.header]), {it.index: it for it in table.columns}
            for index in sorted({*read, *table.carried}):
                title = (titles[index] if index < len(titles) else "") or letters(index)
                column = read.get(index)
                meaning, found_by = (column.meaning, column.found_by) if column else (CARRIED, "title")
                if index in dict(table.address):
                    meaning, found_by = ADDRESS, "user" if self.address_titles else "title"
                examples = tuple(cells.shown(cell)[:100] for cell in table.sample(index)[:3])
                uses.append(ColumnUse(name, title, meaning, found_by, examples))
        return tuple(uses)

    def _build(self) -> Problem:
        grid = self.book.take("settings")
        settings = read_settings(grid, self.findings, self.options.decimal) if grid else Settings()
        rest = {"name": self.source.stem or None, **settings.values}
        listed = rest.pop("matrices", None)
        self._read_tables()
        self.entries["stops"] = tell_apart(self.entries["stops"], self.findings)
        place_by_hand(self.entries["depots"] + self.entries["stops"], self.options.places)
        if self.source.locator:
            look_up(self.entries["depots"] + self.entries["stops"], self.source.locator, self.findings)
        self._place_in_the_night()
        rest["load_names"] = self._match_loads(rest.get("load_names") or [])
        for name, entries in self.entries.items():
            build_items(name, entries, self.findings)
        rest["matrices"] = self._read_matrices(listed)
        problem = build_problem(self.entries, rest, settings.places, self.findings)
        places = self.entries["depots"] + self.entries["stops"]
        warn_of_slips(problem, lambda place: places[place].where(), self.findings)
        stops = self.entries["stops"]
        clocked = (entry.record.clocked for entries in self.entries.values() for entry in entries)
        if problem.geographic or any(clocked):
            warn_of_hour_slips(problem, lambda stop: stops[stop].where(), self.source.name, self.findings)
        self.book.note_unread(self.findings)
        return problem

    def _read_tables(self) -> None:
        options, book = self.options, self.book
        stops = book.take_stops(options.sheet, self.assignments)
        products, depots, vehicles = book.take("products"), book.take("depots"), book.take("vehicles")
        if products:
            self._read("products", products)
        # The capacities tell which of the stops' columns are loads. The fleet's own faults are noted later.
        if fleet := self._find("vehicles", vehicles or options.fleet_grid(), Findings()):
            loads = (column for column in fleet.columns if column.key.holds == "load")
            self.capacities = [column.part for column in loads if fleet.sample(column.index)]
        self._read("stops", stops)
        if depots:
            options.refuse_beside("depots", "depot", "depot_window")
            self._read("depots", depots)
        elif "stops" in self.tables:
            self._find_depot()
        if vehicles:
            options.refuse_beside("vehicles", *_FLEET_OPTIONS)
        self._read("vehicles", vehicles or options.fleet_grid())
        if "stops" in self.tables:
            self.assignments.refuse_unused()
        # A count of 0 is how a planner takes a vehicle off the road for a day.
        self.entries["vehicles"] = [
            entry for entry in self.entries["vehicles"] if entry.record.fields.get("count") != 0
        ]
        if not {"stops", "vehicles"} <= self.tables.keys() or not self.entries["depots"]:
            self.findings.refuse_if_faulty()
        if not self.entries["stops"]:
            self.findings.doubt("no stops", stops.title, "there are no stops under the header.")
        elif not self.tables["vehicles"].column("capacity") and any(
            map(self.tables["stops"].column, ("demand", "orders"))
        ):
            how = "a column capacity" if vehicles else "--capacity"
            self.findings.doubt("capacity", self.source.name, f"without {how}, a vehicle holds any load.")

    def _read(self, name: str, grid: Grid) -> None:
        if table := self._find(name, grid, self.findings):
            self.tables[name] = table
            if name == "stops":
                found = {column.key.name for column in table.columns} | ({"lat"} if table.address else set())
                self.axes = ("lat", "lon") if found & {"lat", "lon", "lat_lon"} else ("x", "y") if "x" in found else ()
            self.entries[name] = [Entry(table, record) for record in self._records(table)]
            if not table.column("id"):
                self._number(name, table)

    def _find(self, name: str, grid: Grid, findings: Findings) -> Table | None:
        products = frozenset(map(str.casefold, self._products()))
        assignments = Assignments() if isinstance(grid, OptionGrid) else self.assignments
        address = self.address_titles if self.source.locator and name in ("stops", "depots") else None
        clues = Clues(assignments, products, self.capacities, self.book.may_hold_matrices(), address)
        return find_table(name, grid, findings, clues)

    def _records(self, table: Table) -> list[Record]:
        return RowReader(table, self.findings, self.options.decimal, "lat" in self.axes).records()

    def _products(self) -> list[str]:
        return [found for entry in self.entries["products"] if isinstance(found := entry.record.fields.get("id"), str)]

    def _number(self, name: str, table: Table) -> None:
        entries, singular = self.entries[name], name.removesuffix("s")
        if name == "stops":
            self.findings.doubt("ids", table.grid.title, "there is no column id, so the stops are numbered from 1.")
        for number, entry in enumerate(entries, 1):
            numbered = singular if len(entries) == 1 else f"{singular} {number}"
            entry.record.fields["id"] = str(number) if name == "stops" else numbered

    def _find_depot(self) -> None:
        """Without a table of depots, the depot is a row among the stops or is given by its coordinates."""
        options, stops = self.options, self.entries["stops"]
        ids = [str(entry.record.fields.get("id", "")) for entry in stops]
        rows = [at for at, found in enumerate(ids) if found == options.depot]
        if options.depot is None:
            rows = [at for at, found in enumerate(ids) if found.casefold() in ("depot", "dépôt")]
        if rows:
            entry = stops.pop(rows[0])
            fields = entry.record.fields
            unused = [key for key, value in fields.items() if key not in _DEPOT_KEYS and _is_something(value)]
            if unused:
                self.findings.doubt("depot", entry.where(), f"this is the depot, so not read: {', '.join(unused)}.")
            if rows[0] and not self.axes:
                cause = "this is the depot, so it comes first in a matrix that is not headed by ids."
                self.findings.doubt("depot", entry.where(), cause)
            for again in rows[1:]:
                self.findings.fault(stops[again - 1].where("id"), "the depot has a row already.")
            entry.record.fields = {key: value for key, value in fields.items() if key in _DEPOT_KEYS}
            self.entries["depots"] = [entry]
        elif options.depot is not None:
            with self.findings.at(""):
                self._read("depots", options.depot_grid(self.axes, bool(self.source.locator)))
        else:
            if not self.axes:
                cause = "there are no columns lat and lon, or x and y. Addresses are looked up only with --map."
                self.findings.doubt("axes", self.tables["stops"].grid.title, cause)
            self.findings.fault(
                "",
                f'there is no depot. Give --depot {",".join(self.axes).upper() or "ID"}, add a row with the id "depot",'
                " or add a table of depots: a sheet, or depots.csv in a folder that you give instead.",
            )
        if options.depot_window is not None and (hours := self._find("depots", options.hours_grid(), self.findings)):
            for entry, record in zip(self.entries["depots"], self._records(hours), strict=False):
                entry.record.fields |= record.fields

    def _place_in_the_night(self) -> None:
        def all_of(name: str, key: str) -> list[Any]:
            return [entry.record.fields.get(key, (None, None)) for entry in self.entries[name]]

        day = WorkingDay.of(all_of("vehicles", "shift"), all_of("depots", "window"))
        for entry in self.entries["stops"] + self.entries["vehicles"]:
            fields = entry.record.fields
            for key in entry.record.clocked:
                if key == "soft_end":
                    fields[key] = day.placed((None, fields[key]))[1]
                elif key != "shift":
                    fields[key] = day.placed(fields[key])

    def _match_loads(self, declared: list[str]) -> tuple[str, ...]:
        dimensions = Dimensions(self.tables, declared, self.findings)
        for name, table in self.tables.items():
            dimensions.fill(table, [entry.record for entry in self.entries[name]])
        if not self.entries["products"] and dimensions.count == 1 and (named := products_in_titles(self.tables)):
            table = self.tables["stops"]
            self.entries["products"] = [Entry(table, Record(table.header, {"id": it, "size": 1})) for it in named]
            self.findings.doubt(
                "sizes", self.source.name, "there is no table of products, so each unit has the size 1."
            )
        for name in ("depots", "stops"):
            if name in self.tables:
                records = [entry.record for entry in self.entries[name]]
                fill_units(self.tables[name], records, self._products(), self.findings)
        return dimensions.names

    def _read_matrices(self, listed: list[str] | None) -> dict[str, dict[str, Any]]:
        places = [entry.item for entry in self.entries["depots"] + self.entries["stops"]]
        matrices: dict[str, dict[str, Any]] = {}
        faults = len(self.findings.faults)
        for profile, measure, grid in self.book.take_matrices(
            {it.item.profile for it in self.entries["vehicles"]}, listed
        ):
            with self.findings.at(grid.title):
                if measure in matrices.setdefault(profile, {}):
                    raise InputError(f"another table holds the same {measure}s.")
                matrices[profile][measure] = MatrixReader(grid, measure, self.findings, self.options.decimal).read(
                    places
                )
        if len(self.findings.faults) > faults:
            self.findings.refuse_if_faulty()
        return matrices


def _is_something(value: Any) -> bool:
    return any(value.values()) if isinstance(value, dict) else bool(value)
