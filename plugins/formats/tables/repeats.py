"""Rows that share an id: two orders for one customer, or the lines of one order."""

from .assembly import Entry
from .columns import squashed
from .findings import Findings
from .grid import brief

_PLACE = ("lat", "lon", "x", "y", "location")
# Titles that promise a different value in each row.
_UNIQUE = ("id", "stopid")


def tell_apart(entries: list[Entry], findings: Findings) -> list[Entry]:
    """Number the later stops of one id and period, as in "Café (2)". Those that look like slips stay, to be refused."""
    taken = {(str(entry.record.fields.get("period")), str(entry.record.fields.get("id"))) for entry in entries}
    firsts: dict[tuple[str, str], Entry] = {}
    numbers: dict[tuple[str, str], int] = {}
    kept: list[Entry] = []
    for entry in entries:
        fields = entry.record.fields
        if not isinstance(name := fields.get("id"), str):
            kept.append(entry)
            continue
        key = str(fields.get("period")), name
        if kept and _continues(entry, kept[-1]):
            _add_load(entry, kept[-1])
            cause = "has the id of the row above and no place of its own, so its load is added to that stop."
            findings.doubt("order line", entry.where(), cause)
            continue
        first = firsts.setdefault(key, entry)
        if first is not entry and not _is_slip(entry, first):
            number = numbers.get(key, 1) + 1
            while (key[0], f"{name} ({number})") in taken:
                number += 1
            numbers[key], fields["id"] = number, f"{name} ({number})"
            alike = "the same cells as" if _same_cells(entry, first) else "the id of"
            cause = f'has {alike} row {first.record.row + 1}, and is a stop of its own, "{brief(fields["id"])}".'
            findings.doubt("repeat", entry.where(), cause + " Each takes its own service time." * ("service" in fields))
        kept.append(entry)
    return kept


def _place(entry: Entry) -> list[object]:
    return [entry.record.fields.get(key) for key in _PLACE]


def _same_cells(entry: Entry, other: Entry) -> bool:
    return entry.table.grid.rows[entry.record.row] == other.table.grid.rows[other.record.row]


def _is_slip(entry: Entry, first: Entry) -> bool:
    column = entry.table.column("id")
    unlike = _place(entry) != _place(first) or _same_cells(entry, first) or first.record.unread
    return bool(column and squashed(column.title) in _UNIQUE and unlike)


def _continues(entry: Entry, above: Entry) -> bool:
    """Shops export an order as a row for each product, with the address in the first alone."""
    record, table = entry.record, entry.table
    bare = record.fields.keys() <= {"id", "demand", "pickup", "orders", "data"} and not record.unread
    placed = any(value is not None for value in _place(above))
    return bare and placed and table.label(record.row) == table.label(above.record.row)


def _add_load(entry: Entry, first: Entry) -> None:
    for key in entry.record.fields.keys() & {"demand", "pickup", "orders"}:
        total = first.record.fields.setdefault(key, {})
        for column, amount in entry.record.fields[key].items():
            total[column] = (total.get(column) or 0) + (amount or 0)
