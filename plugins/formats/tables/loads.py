"""Matching the load columns of the tables to dimensions, and the columns of orders and stock to products."""

import unicodedata
from collections.abc import Mapping, Sequence

from ....core import suggestion
from .columns import Column
from .findings import Findings
from .grid import brief
from .measures import comparable, converted, measure
from .records import Record
from .table import Table

_OF_SHIPMENTS = ("pickups", "shipments", "shipment pickups", "shipment deliveries")


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip().casefold()


def _position(name: str, known: Sequence[str]) -> int | None:
    """Where `name` is in `known`: exactly, or else but for its case."""
    if name in known:
        return known.index(name)
    return next((index for index, other in enumerate(known) if _folded(other) == _folded(name)), None)


def _as_name(part: str) -> str:
    name = unicodedata.normalize("NFKC", part).strip()
    return name.lower() if name.isupper() or name.istitle() else name


def _holding(table: Table, holds: str) -> list[Column]:
    return [column for column in table.columns if column.key.holds == holds]


def _by_key(table: Table) -> list[list[Column]]:
    """The load columns of each key, such as a stop's demand and its pickup."""
    columns = _holding(table, "load")
    return [[it for it in columns if it.key is key] for key in dict.fromkeys(it.key for it in columns)]


class Dimensions:
    """The load dimensions that the settings and the columns name."""

    def __init__(self, tables: Mapping[str, Table], declared: Sequence[str], findings: Findings) -> None:
        self._findings, self._names, self._declared = findings, list(declared), bool(declared)
        self._with_shipments = "shipments" in tables
        self._positions: dict[Column, int] = {}
        loaded = [tables[name] for name in ("vehicles", "stops", "products", *_OF_SHIPMENTS) if name in tables]
        for table in loaded:
            self._place(table)
        self._units = list(self._names)
        for table in loaded:
            self._name_units(table)
        self._limited = {self._positions[column] for column in _holding(tables["vehicles"], "load")}
        for table in loaded:
            self._check(table)

    def _place(self, table: Table) -> None:
        """Give each column the dimension of its name, or else one that measures the same thing: kg that of t."""
        for columns in _by_key(table):
            self._place_key(columns)

    def _place_key(self, columns: list[Column]) -> None:
        named = {_position(column.part, self._names) for column in columns}
        for column in columns:
            position = _position(column.part, self._names)
            if column.part and position is None:
                alike = [at for at, it in enumerate(self._names) if at not in named and comparable(it, column.part)]
                position = alike[0] if len(alike) == 1 else len(self._names)
                named.add(position)
                if position == len(self._names):
                    self._names.append(_as_name(column.part))
            self._positions[column] = position or 0

    def _name_units(self, table: Table) -> None:
        """Drivers read the stops' loads, so the last table to name a unit gives the dimension's."""
        columns = [] if self._declared else _holding(table, "load")
        for column in sorted(columns, key=lambda column: column.key.name != "pickup"):
            if (found := measure(column.part)) and found.size:
                self._units[self._positions[column]] = _as_name(column.part)

    @property
    def count(self) -> int:
        return max(1, len(self._names))

    @property
    def names(self) -> tuple[str, ...]:
        numbered = self._names == [str(number + 1) for number in range(len(self._names))]
        return () if numbered and not self._declared else tuple(self._units)

    def _check(self, table: Table) -> None:
        columns, taken = _holding(table, "load"), set()
        for column in columns:
            position, key, place = self._positions[column], column.key.name, table.where(table.header, column)
            if not column.part and self.count > 1:
                known = ", ".join(f"{key}:{brief(name)}" for name in self._names)
                self._findings.fault(place, f"loads have several dimensions, so name this one's: {known}.")
            elif (key, position) in taken:
                cause = f'another column is the {key} too. Title the one that counts "{key}", or name their dimensions.'
                hint = " Or name the capacity's, as in --capacity kg=500." * (key == "demand")
                self._findings.fault(place, cause + hint)
            elif self._limited and position not in self._limited:
                known = ", ".join(brief(self._names[limited]) for limited in sorted(self._limited))
                cause = f'the vehicles have no capacity in "{brief(self._names[position])}", only in {known}.'
                self._findings.fault(place, f"{cause} Use the same name for both, or add that capacity.")
            else:
                taken.add((key, position))
                self._check_unit(column, place)

    def _check_unit(self, column: Column, place: str) -> None:
        unit = self._units[self._positions[column]] if self._units else ""
        if not (own := measure(column.part)):
            # Those who type a bare capacity think in kg or lb.
            if not column.part and (found := measure(unit)) and found.name in ("t", "tons", "g", "oz", "ml"):
                self._findings.doubt("unit", place, f"names no unit, so it is taken to be in {brief(unit)}.")
            return
        others = {
            it for other, at in self._positions.items() if at == self._positions[column] and (it := measure(other.part))
        }
        if own.size is None and any(other.size for other in others):
            self._findings.doubt("unit", place, f"names no unit, so it is taken to be in {brief(unit)}.")
        elif own.name == "tons" and any(other.size not in (None, own.size) for other in others):
            self._findings.doubt("unit", place, "a ton is taken to be 1,000 kg. For US tons, give the load in lb.")

    def fill(self, table: Table, records: list[Record]) -> None:
        """Turn each record's load into a list with a number per dimension."""
        for columns in _by_key(table):
            self._fill_key(table, columns, records)

    def _fill_key(self, table: Table, columns: list[Column], records: list[Record]) -> None:
        key = columns[0].key.name
        for record in records:
            given = {column: amount for column, amount in record.fields.pop(key, {}).items() if amount is not None}
            if not given:
                otherwise = record.fields.get("orders") or table.column("pickup") or self._with_shipments
                if key == "demand" and key not in record.unread and not otherwise:
                    self._findings.doubt("no demand", table.where(record.row, columns[0]), "is empty, and read as 0.")
                continue
            record.fields[key] = load = [0.0] * self.count
            for column in columns:
                position = self._positions[column]
                load[position] = given.get(column, 0.0)
                if column.part:
                    load[position] = converted(load[position], column.part, self._units[position])
                if key == "capacity" and column not in given and key not in record.unread:
                    cause = "needs a number, as the vehicle's other capacities have one. Give 0, or a large one."
                    self._findings.fault(table.where(record.row, column), cause)


def fill_units(table: Table, records: list[Record], products: Sequence[str], findings: Findings) -> None:
    """Turn each record's orders or stock into a mapping by product."""
    named: dict[Column, str] = {}
    for column in _holding(table, "units"):
        place = table.where(table.header, column)
        if (position := _position(column.part, products)) is None:
            findings.fault(place, f'there is no product "{brief(column.part)}".{suggestion(column.part, products)}')
        elif products[position] in named.values():
            findings.fault(place, "another column is for the same product.")
        else:
            named[column] = products[position]
    key = "orders" if table.name == "stops" else "stock"
    for record in records:
        if given := record.fields.get(key):
            kept = {column: units for column, units in given.items() if units is not None}
            record.fields[key] = {named[column]: units for column, units in kept.items() if column in named}


def products_in_titles(tables: Mapping[str, Table]) -> list[str]:
    """The products that columns of orders and stock name, where no table lists them."""
    products: list[str] = []
    for table in tables.values():
        for column in _holding(table, "units"):
            if _position(column.part, products) is None:
                products.append(column.part.strip())
    return products
