"""The tables among a run's notes, such as what each operator of ALNS did."""

from collections.abc import Iterator, Mapping
from typing import Any

from .table import Cell, Column, Table, as_text


def note_tables(notes: Mapping[str, Any], suffix: str = "") -> Iterator[Table]:
    """A note is a table if it maps names to rows, each of which maps titles to values. Each period has its own."""
    periods = notes.get("periods")
    if _is_table(periods):
        for period, own in notes["periods"].items():
            yield from note_tables(own, f", {period}")
        return
    for key, note in notes.items():
        if _is_table(note):
            titles = list(dict.fromkeys(title for row in note.values() for title in row))
            columns = [Column(f"{key.capitalize()}{suffix}", "text", str)]
            columns += [Column(title.capitalize(), "amount", str) for title in titles]
            rows = ((name, *(_cell(row.get(title)) for title in titles)) for name, row in note.items())
            yield Table(tuple(columns), tuple(rows))


def _is_table(note: Any) -> bool:
    return isinstance(note, Mapping) and bool(note) and all(isinstance(row, Mapping) for row in note.values())


def _cell(value: Any) -> Cell:
    return value if isinstance(value, int | float) and not isinstance(value, bool) else as_text(value)
