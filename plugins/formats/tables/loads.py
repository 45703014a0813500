"""Matching the load columns of the tables to dimensions, and the columns of orders and stock to products."""

import unicodedata
from collections.abc import Mapping, Sequence

from ....core import suggestion
from .columns import Column
from .findings import Findings
from .grid import brief
from .records import Record
from .table import Table


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip().casefold()


def _position(name: str, known: Sequence[str]) -> int | None:
    """Where `name` is in `known`: exactly, or else but for its case."""
    if name in known:
        return known.index(name)
    return next((index for index, other in enumerate(known) if _folded(other) == _folded(name)), None)


def _holding(table: Table, holds: str) -> list[Column]:
    return [column for column in table.columns if column.key.holds == holds]


class Dimensions:
    """The load dimensions that the settings and the columns name."""

    def __init__(self, tables: Mapping[str, Table], declared: Sequence[str], findings: Findings) -> None:
        self._findings, self._names, self._declared = findings, list(declared), bool(declared)
        self._positions: dict[Column, int] = {}
        loaded = [tables[name] for name in ("vehicles", "stops", "products") if name in tables]
        for table in loaded:
            for column in _holding(table, "load"):
                if column.part and _position(column.part, self._names) is None:
                    name = unicodedata.normalize("NFKC", column.part).strip()
                    self._names.append(name.lower() if name.isupper() or name.istitle() else name)
                self._positions[column] = _position(column.part, self._names) or 0
        self._limited = {self._positions[column] for column in _holding(tables["vehicles"], "load")}
        for table in loaded:
            self._check(table)

    @property
    def count(self) -> int:
        return max(1, len(self._names))

    @property
    def names(self) -> tuple[str, ...]:
        numbered = self._names == [str(number + 1) for number in range(len(self._names))]
        return () if numbered and not self._declared else tuple(self._names)

    def _check(self, table: Table) -> None:
        columns, taken = _holding(table, "load"), set()
        for column in columns:
            position, key, place = self._positions[column], column.key.name, table.where(table.header, column)
            if not column.part and self.count > 1:
                known = ", ".join(f"{key}:{brief(name)}" for name in self._names)
                self._findings.fault(place, f"loads have several dimensions, so name this one's: {known}.")
            elif position in taken:
                cause = f'another column is the {key} too. Title the one that counts "{key}", or name their dimensions.'
                self._findings.fault(place, cause)
            elif self._limited and position not in self._limited:
                known = ", ".join(brief(self._names[limited]) for limited in sorted(self._limited))
                cause = f'the vehicles have no capacity in "{brief(self._names[position])}", only in {known}.'
                self._findings.fault(place, f"{cause} Use the same name for both, or add that capacity.")
            else:
                taken.add(position)

    def fill(self, table: Table, records: list[Record]) -> None:
        """Turn each record's load into a list with a number per dimension."""
        if not (columns := _holding(table, "load")):
            return
        key = columns[0].key.name
        for record in records:
            given = {column: amount for column, amount in record.fields.pop(key, {}).items() if amount is not None}
            if not given:
                if key == "demand" and key not in record.unread and not record.fields.get("orders"):
                    self._findings.doubt("no demand", table.where(record.row, columns[0]), "is empty, and read as 0.")
                continue
            record.fields[key] = load = [0.0] * self.count
            for column in columns:
                load[self._positions[column]] = given.get(column, 0.0)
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
