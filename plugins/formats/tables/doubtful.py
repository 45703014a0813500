"""Titles such as Group, Priority and Pickup, which in many tables mean something else. Their cells must agree."""

from collections import Counter
from collections.abc import Callable, Collection
from typing import Any

from attrs import evolve

from . import cells, samples, spans
from .assignments import advice
from .columns import Column, squashed
from .findings import Findings
from .grid import brief
from .numerals import Numerals
from .schema import ACTIVITIES, CARRY, PRIORITIES, TABLES
from .table import Table

# Alternatives come in twos and threes. Regions and kinds of customer have more members.
_USUAL_ALTERNATIVES = 4
_ACTIVITY = next(key for key in TABLES["stops"] if key.name == "activity")
_TESTS: dict[str, Callable[[Any], object]] = {
    "load": samples.is_amount,
    "length": samples.is_length,
    "time": lambda cell: samples.is_hour(cell) or samples.is_length(cell),
    "span": spans.several,
    "rests": samples.is_rest,
    "flag": lambda cell: cells.flag(cell) is not None,
    "count": lambda cell: cells.shown(cell).casefold() == "unlimited" or Numerals(lambda: {"."}).read(cell) >= 0,
    "number": lambda cell: cells.shown(cell).casefold() in PRIORITIES or Numerals(lambda: {"."}).read(cell) >= 0,
}


def could_be(table: Table, column: Column) -> bool:
    """Whether any of the column's cells is of the kind that its key takes, or it has none."""
    test, sample = _TESTS.get(column.key.holds), table.sample(column.index)
    exact = any(cells.shown(cell).startswith(cells.EXACT) or cell in ("-", "none") for cell in sample)
    return test is None or not sample or exact or any(samples.mostly(test, [cell]) for cell in sample)


def drop_doubtful(table: Table, vehicles: Collection[str], findings: Findings) -> dict[Column, str]:
    """Take out the columns whose cells speak against their titles. Each has a warning, for if it finds no other use."""
    dropped = {}
    for column in list(table.columns):
        if column.found_by == "user" or not (column.key.doubtful or column.nth != 1):
            continue
        if column.key.name == "activity":
            # Most columns titled Type are of other things, and need no word.
            if table.column("pickup") or not _tells_pickups(table, column):
                table.columns.remove(column)
        elif column.key.name == "pickup" and _ticks_pickups(table, column):
            table.columns[table.columns.index(column)] = evolve(column, key=_ACTIVITY, found_by="content")
        elif objection := _objection(table, column, vehicles):
            table.columns.remove(column)
            how = advice(column.title, column.meaning)
            dropped[column] = f"{objection}, so it is only carried through. To use it, give {how}."
        elif reading := _reading(table, column):
            cause = f'{reading} If that is not meant, title it "{CARRY}{brief(column.title)}".'
            findings.doubt("doubtful", table.where(table.header, column), cause)
    return dropped


def _tells_pickups(table: Table, column: Column) -> bool:
    words = [squashed(cells.shown(table.cell(row, column.index))) for row in table.rows]
    known = [ACTIVITIES[word] for word in words if word in ACTIVITIES and word not in ("yes", "no")]
    return any(known) and 2 * len(known) > sum(map(bool, words))


def _ticks_pickups(table: Table, column: Column) -> bool:
    """Whether a column "Pickup" says yes or no, and leaves the load to another."""
    words = {cells.shown(cell).casefold() for cell in table.sample(column.index)}
    return "yes" in words and words <= {"yes", "no"} and not table.column("activity")


def _objection(table: Table, column: Column, vehicles: Collection[str]) -> str:
    name, sample = column.key.name, table.sample(column.index)
    if not could_be(table, column):
        return f"none of its cells could be the {name}"
    if name == "vehicles" and sample and column.rank:
        named = {str(name) for cell in sample if isinstance(listed := cells.names(cell), list) for name in listed}
        return "" if named & set(vehicles) else "it names no vehicle of the fleet"
    if _is_bare_group(column) and _sorts_into_kinds(table, column):
        return "it seems to sort the stops into kinds, not to name alternatives of which one is served"
    return ""


def _sorts_into_kinds(table: Table, column: Column) -> bool:
    """A wrong guess here drops customers, so only the key's exact spelling gets the benefit of the doubt."""
    sizes = _group_sizes(table, column)
    everyone = sizes.total() == len(table.rows)
    if column.title == "group":
        return everyone and sizes.total() > _USUAL_ALTERNATIVES * len(sizes)
    return everyone or max(sizes.values(), default=0) > _USUAL_ALTERNATIVES


def _reading(table: Table, column: Column) -> str:
    """What the user should know of a column that is used."""
    if _is_bare_group(column) and (sizes := _group_sizes(table, column)).total() > len(sizes):
        left_out = sizes.total() - len(sizes)
        return f"stops of one group are alternatives: only one is served, which leaves out {left_out:,}."
    ranks = {cells.shown(cell) for cell in table.sample(column.index)}
    if column.key.name == "priority" and len(ranks) > 1 and ranks <= set("12345"):
        return "a higher priority counts for more, so the stops with the lowest number are left out first."
    return ""


def _is_bare_group(column: Column) -> bool:
    return column.key.name == "group" and not column.rank and not column.part


def _group_sizes(table: Table, column: Column) -> Counter[tuple[str, str]]:
    period = table.column("period")
    return Counter(
        (cells.shown(table.cell(row, period.index)) if period else "", label)
        for row in table.rows
        if (label := cells.shown(table.cell(row, column.index)))
    )
