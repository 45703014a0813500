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
from .first_release import is_from_first_release
from .gathering import gather_breaks, gather_reloads, gather_windows
from .grid import Grid, letters
from .hour_slips import warn_of_hour_slips
from .loads import Dimensions, fill_units, products_in_titles
from .matrices import MatrixReader
from .nights import WorkingDay
from .options import FLEET_OPTIONS, OptionGrid, TableOptions
from .records import Record, RowReader
from .repeats import tell_apart
from .rule_columns import RuleColumns
from .schema import ADDRESS, CARRIED
from .settings import Settings, read_settings
from .shipments import TwoPlaces, complete_links
from .sides import DELIVERY, PICKUP, Side, find_sides
from .slips import warn_of_slips
from .table import Table, titles_of

_DEPOT_KEYS = ("id", "lat", "lon", "x", "y", "location", "window", "data")
_SHEETS = {"pickups": "stops", "shipment pickups": "shipments", "shipment deliveries": "shipments"}


class Reading:
    """One reading of one source."""

    def __init__(self, options: TableOptions, source: Source) -> None:
        self.options, self.source, self.findings = options, source, Findings()
        self.book = Book(open_sheets(source, self.findings, options.encoding), source.name)
        self.tables: dict[str, Table] = {}
        self.entries: dict[str, list[Entry]] = {"depots": [], "vehicles": [], "stops": [], "products": []}
        self.entries["shipments"] = []
        self.two_places: list[TwoPlaces] = []
        self.rules = RuleColumns({}, source)
        self.fleet: frozenset[str] = frozenset()
        # For each table that is one half of rows with two places: which half.
        self.sides: dict[str, tuple[str, Side]] = {}
        self.axes: tuple[str, ...] = ()
        columns, self.address_titles = split_assignments(options.columns)
        self.assignments = Assignments(columns)
        self.capacities: list[str] = []
        self.has_depots = self.first_release = False

    def problem(self) -> Problem:
        try:
            return self._build()
        finally:
            # A column that was not understood often explains a fault.
            self.findings.warn()

    def columns(self) -> tuple[ColumnUse, ...]:
        """What each column of the tables was taken for."""
        uses: dict[tuple[str, int], ColumnUse] = {}
        for name, table in self.tables.items():
            if isinstance(table.grid, OptionGrid):
                continue
            sheet, side = _SHEETS.get(name, name), self.sides.get(name)
            titles, read = titles_of(table.grid.rows[table.header]), {it.index: it for it in table.columns}
            for index in sorted({*read, *table.carried}):
                title = (titles[index] if index < len(titles) else "") or letters(index)
                column = read.get(index)
                meaning, found_by = (column.meaning, column.found_by) if column else (CARRIED, "title")
                if index in dict(table.address):
                    meaning, found_by = ADDRESS, "user" if self.address_titles else "title"
                examples = tuple(cells.shown(cell)[:100] for cell in table.sample(index)[:3])
                if side and meaning != CARRIED and index in side[1].own:
                    meaning = f"{side[0]}_{meaning}"
                use = ColumnUse(sheet, title, meaning, found_by, examples)
                if uses.setdefault((sheet, index), use).meaning == CARRIED:
                    uses[sheet, index] = use
        sheets = list(dict.fromkeys(sheet for sheet, _ in uses))
        return tuple(uses[key] for key in sorted(uses, key=lambda key: (sheets.index(key[0]), key[1])))

    def read_sheets(self) -> tuple[Settings, dict[str, Any], list[str] | None]:
        """Find the tables and their rows. Returns the settings, the problem's keys in them, and the matrices named."""
        grid = self.book.take("settings")
        settings = read_settings(grid, self.findings, self.options.decimal) if grid else Settings()
        rest = {"name": self.source.stem or None, **settings.values}
        listed = rest.pop("matrices", None)
        self.rules = RuleColumns(rest, self.source)
        self.first_release = is_from_first_release(settings.places)
        self._read_tables()
        return settings, rest, listed

    def _build(self) -> Problem:
        settings, rest, listed = self.read_sheets()
        self.entries["stops"] = tell_apart(self.entries["stops"], self.findings)
        self._place_in_the_night()
        rest["load_names"] = self._match_loads(rest.get("load_names") or [])
        self._gather()
        place_by_hand(self.entries["depots"] + self.entries["stops"], self.options.places)
        if self.source.locator:
            look_up(self.entries["depots"] + self.entries["stops"], self.source.locator, self.findings)
        self.rules.check(self.entries, self.findings)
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
        if vehicles:
            options.refuse_beside("vehicles", "fleet")
        vehicles = vehicles or options.fleet_table()
        if products:
            self._read("products", products)
        # The capacities tell which of the stops' columns are loads. The fleet's own faults are noted later.
        if fleet := self._find("vehicles", vehicles or options.fleet_grid(), Findings()):
            loads = (column for column in fleet.columns if column.key.holds == "load")
            self.capacities = [column.part for column in loads if fleet.sample(column.index)]
            self.fleet = frozenset(map(fleet.label, fleet.rows))
        self.has_depots = depots is not None
        if not self._read_two_places(stops, "pickups", "stops"):
            self._read("stops", stops)
        shipments = book.take("shipments")
        if shipments and not self._read_two_places(shipments, "shipment pickups", "shipment deliveries"):
            self._read_links(shipments)
        if depots:
            options.refuse_beside("depots", "depot", "depot_window")
            self._read("depots", depots)
        elif "stops" in self.tables:
            self._find_depot()
        if vehicles:
            options.refuse_beside("vehicles", *FLEET_OPTIONS)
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
            map(self.tables["stops"].column, ("demand", "pickup", "orders"))
        ):
            how = "a column capacity" if vehicles else "--capacity"
            self.findings.doubt("capacity", self.source.name, f"without {how}, a vehicle holds any load.")

    def _read(self, name: str, grid: Grid) -> None:
        if table := self._find(name, grid, self.findings):
            self.tables[name] = table
            if name == "stops":
                self.axes = _axes(table)
            self.entries[name] = [Entry(table, record) for record in self._records(table)]
            if not table.column("id"):
                self._number(name, table, self.entries[name])
            if table.column("activity"):
                self.two_places.append(rows := TwoPlaces.of_activities(self.entries[name]))
                self.entries[name] = rows.stops

    def _read_two_places(self, grid: Grid, *names: str) -> bool:
        """Read the sheet if its rows have a pickup's place beside a delivery's. `names` are for the two halves."""
        sides = find_sides(grid, self.assignments.sided, self.assignments.carries, bool(self.source.locator))
        if sides is None or (self.first_release and not self.assignments.marks_sides):
            return False
        halves = []
        for name, side in zip(names, (PICKUP, DELIVERY), strict=True):
            if table := self._find("stops", grid, self.findings, sides[side]):
                self.tables[name], self.sides[name] = table, (side, sides[side])
                self.axes = self.axes or _axes(table)
                halves.append([Entry(table, record) for record in self._records(table)])
                if not table.column("id"):
                    self._number("stops" if "stops" in names else "shipments", table, halves[-1])
        self.two_places.append(rows := TwoPlaces.of(halves[0], halves[1], sides, self.findings))
        self.entries["stops"] += rows.stops
        return True

    def _read_links(self, grid: Grid) -> None:
        table = self._find("shipments", grid, Findings())
        if table and (table.column("from") or table.column("to")):
            self._read("shipments", grid)
        elif any(map(any, grid.rows)):
            cause = "is not read: it has neither the columns from and to, nor two places in a row."
            self.findings.doubt("unread", grid.title, cause)

    def _find(self, name: str, grid: Grid, findings: Findings, side: Side | None = None) -> Table | None:
        products = frozenset(map(str.casefold, self._products()))
        assignments = Assignments() if isinstance(grid, OptionGrid) else self.assignments
        address = self.address_titles if self.source.locator and name in ("stops", "depots") else None
        # Without a table of its own, the depot may be a row among the stops.
        declared = self.rules.keys(name, *["depots"] * (name == "stops" and not self.has_depots))
        matrices = self.book.may_hold_matrices()
        dated = self.first_release and not isinstance(grid, OptionGrid)
        clues = Clues(assignments, products, self.capacities, matrices, address, self.fleet, declared, dated)
        return find_table(name, grid, findings, clues, side)

    def _records(self, table: Table) -> list[Record]:
        return RowReader(table, self.findings, self.options.decimal, "lat" in self.axes).records()

    def _products(self) -> list[str]:
        return [found for entry in self.entries["products"] if isinstance(found := entry.record.fields.get("id"), str)]

    def _number(self, name: str, table: Table, entries: list[Entry]) -> None:
        singular = name.removesuffix("s")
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
        for entry in self.entries["stops"] + self._origins() + self.entries["vehicles"]:
            fields = entry.record.fields
            for key in entry.record.clocked:
                if key == "soft_end":
                    fields[key] = day.placed((None, fields[key]))[1]
                elif key == "release":
                    fields[key] = day.placed((fields[key], None))[0]
                elif key != "shift":
                    fields[key] = day.placed(fields[key])

    def _match_loads(self, declared: list[str]) -> tuple[str, ...]:
        dimensions = Dimensions(self.tables, declared, self.findings)
        others = [entry for name, entries in self.entries.items() if name != "depots" for entry in entries]
        others += self._origins() + self.entries["depots"] * self.has_depots
        rows = [(table, [it.record for it in others if it.table is table]) for table in self.tables.values()]
        for table, records in rows:
            dimensions.fill(table, records)
        if not self.entries["products"] and dimensions.count == 1 and (named := products_in_titles(self.tables)):
            table = self.tables["stops"]
            self.entries["products"] = [Entry(table, Record(table.header, {"id": it, "size": 1})) for it in named]
            self.findings.doubt(
                "sizes", self.source.name, "there is no table of products, so each unit has the size 1."
            )
        for table, records in rows:
            if table.name in ("depots", "stops"):
                fill_units(table, records, self._products(), self.findings)
        return dimensions.names

    def _origins(self) -> list[Entry]:
        """The pickups of the rows with two places, until they take their places among the stops."""
        return [entry for rows in self.two_places for entry in rows.origins.values()]

    def _gather(self) -> None:
        """Make the keys that come from several cells, or from several rows."""
        entries, links = self.entries, list(self.entries["shipments"])
        for rows in self.two_places:
            entries["stops"], shipments = rows.split(entries["stops"], self.findings)
            entries["shipments"] += shipments
        complete_links(links, entries["stops"], self.findings)
        for entry in entries["stops"]:
            gather_windows(entry)
        depots = [str(entry.record.fields.get("id")) for entry in entries["depots"]]
        for entry in entries["vehicles"]:
            gather_breaks(entry, self.findings)
            gather_reloads(entry, depots, self.findings)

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


def _axes(table: Table) -> tuple[str, ...]:
    found = {column.key.name for column in table.columns} | ({"lat"} if table.address else set())
    return ("lat", "lon") if found & {"lat", "lon", "lat_lon"} else ("x", "y") if "x" in found else ()


def _is_something(value: Any) -> bool:
    return any(value.values()) if isinstance(value, dict) else bool(value)
