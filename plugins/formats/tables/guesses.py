"""Columns whose titles only hint at a meaning. They count if nothing else has that meaning, and their cells agree."""

import re
from collections.abc import Callable
from string import digits
from typing import Any

from attrs import evolve

from . import samples
from .assignments import advice
from .columns import Column, hinted, squashed, unit_in
from .findings import Findings
from .grid import brief
from .load_columns import pick_loads
from .measures import comparable
from .schema import TABLES, VAGUE_ENDS
from .table import COORDINATES, Table

_TESTS: dict[str, Callable[[Any], object]] = {
    "label": lambda cell: True,
    "angle": samples.has_fraction,
    "position": samples.is_position,
    "time": samples.is_hour,
    "span": samples.is_window,
    "length": samples.is_length,
}
_LOADS = ("demand", "capacity", "size", "load")
_DELIVERED = ("delivery", "deliveries", "deliver", "drop", "dropoff", "linehaul")
_HOURS_OF = {"stops": "window", "depots": "window", "vehicles": "shift"}
_TIMESTAMP = re.compile("creat|updat|modif|paid|cancel|fulfil|placed|ordered|orderdate|purchase|timestamp")
_NO_LOAD = re.compile(
    r"phone|mobile|zip|post|price|cost|tax|discount|value|(?<![a-z])(id|no|nr|tel|code|floor|year|lat|lon|x|y)(?![a-z])"
)


def complete(table: Table, spare: dict[int, str], capacities: list[str], matrices: bool, findings: Findings) -> None:
    """Add to the table's columns from the `spare` ones, by position, and warn of those that might have been meant.

    `capacities` are the names of the vehicles' load dimensions, with "" for one that has no name.
    """
    spare = {index: title for index, title in spare.items() if table.sample(index) or not table.rows}
    hints = [evolve(it, index=index) for index, title in spare.items() if (it := hinted(table.name, title))]
    if table.column("pickup") and not table.column("demand"):
        hints += [it for index, title in spare.items() if (it := _delivered(index, title))]
    agreeing = [
        it
        for it in hints
        if (test := _TESTS.get(it.key.holds)) and (not table.rows or samples.mostly(test, table.sample(it.index)))
    ]
    if not table.column("id") and (ids := [it for it in agreeing if it.key.name == "id"]):
        table.columns.append(min(ids, key=lambda column: column.rank))
    if table.name in ("stops", "depots") and not matrices:
        _find_place(table, spare, agreeing, findings)
    if table.name in _HOURS_OF:
        for nth in sorted({1, *(it.nth for it in agreeing if it.key.name.startswith("window"))}):
            _find_hours(table, _HOURS_OF[table.name], "" if nth == 1 else f"#{nth}", agreeing)
    _take(table, "service", agreeing)
    amounts = {index: title for index, title in spare.items() if samples.mostly(samples.is_amount, table.sample(index))}
    pick_loads(
        table, [it for it in hints if it.key.name in _LOADS and it.index in amounts], amounts, capacities, findings
    )

    used = {column.index for column in table.columns}
    otherwise_meant = used | {it.index for it in hints if it.key.holds != "load"}
    if table.name in _HOURS_OF:
        _warn_of_times(table, {index: title for index, title in spare.items() if index not in used}, findings)
    if table.name == "stops" and not table.column("orders"):
        _warn_of_numbers(
            table, {at: title for at, title in amounts.items() if at not in otherwise_meant}, capacities, findings
        )


def _delivered(index: int, title: str) -> Column | None:
    """Beside pickups, "Delivery" or "Drop (kg)" is the demand."""
    unit = unit_in(title)
    if squashed(title).removesuffix(squashed(unit)) not in _DELIVERED:
        return None
    return Column(index, title, next(key for key in TABLES["stops"] if key.name == "demand"), unit, 300, "content")


def _take(table: Table, name: str, candidates: list[Column]) -> None:
    """A hint counts only if it is the only one."""
    found = [column for column in candidates if column.slot == name]
    if len(found) == 1 and not table.column(name):
        table.columns.append(found[0])


def _find_place(table: Table, spare: dict[int, str], hints: list[Column], findings: Findings) -> None:
    if any(map(table.column, ("x", "y", "lat_lon"))):
        return
    if all(table.column(axis) or sum(it.key.name == axis for it in hints) == 1 for axis in ("lat", "lon")):
        _take(table, "lat", hints)
        _take(table, "lon", hints)
    if any(map(table.column, COORDINATES)):
        return
    key = next(key for key in TABLES[table.name] if key.holds == "position")
    pairs = [index for index in spare if samples.mostly(samples.is_position, table.sample(index))]
    pairs = [index for index in pairs if samples.mostly(samples.is_precise_position, table.sample(index))] or pairs
    halves = [index for index in spare if samples.mostly(samples.is_precise_angle, table.sample(index))]
    if len(pairs) == 1:
        table.columns.append(Column(pairs[0], spare[pairs[0]], key, rank=1, found_by="content"))
    elif pairs:
        cause = f"each of {_listed(spare, pairs)} holds coordinates. Choose one: {advice(spare[pairs[0]], key.name)}."
        if table.name == "stops":
            ends = (
                advice(spare[at], f"{side}_lat_lon") for at, side in zip(pairs, ("pickup", "delivery"), strict=False)
            )
            cause += f" If each row is a shipment, give {' '.join(ends)}."
        findings.fault(table.grid.title, cause)
    elif len(halves) > 1:
        cause = f"{_listed(spare, halves)} may hold coordinates. If so, say which is which, as in"
        findings.doubt("place", table.grid.title, f"{cause} {advice(spare[halves[0]], 'lat')}.")


def _find_hours(table: Table, stem: str, number: str, hints: list[Column]) -> None:
    name, ends = stem + number, (f"{stem}_from{number}", f"{stem}_to{number}")
    if table.column(name):
        return
    # A lone "Start" may be an appointment, and a lone "End" anything.
    paired = all(table.column(end) or any(it.slot == end for it in hints) for end in ends)
    for end in ends:
        _take(table, end, [it for it in hints if paired or squashed(it.title).rstrip(digits) not in VAGUE_ENDS])
    if not any(map(table.column, ends)):
        _take(table, name, hints)


def _warn_of_times(table: Table, spare: dict[int, str], findings: Findings) -> None:
    name = _HOURS_OF[table.name]
    found = {it.key.name for it in table.columns if it.key.holds in ("time", "span") and table.sample(it.index)}
    if found & {name, "soft_window", "soft_from", "soft_to"} or found >= {f"{name}_from", f"{name}_to"}:
        return
    timed = [
        index
        for index, title in spare.items()
        if not _TIMESTAMP.search(squashed(title)) and samples.mostly(samples.tells_time, table.sample(index))
    ]
    if timed:
        whole = not samples.mostly(samples.is_time, table.sample(timed[0]))
        meaning = name if whole else f"{name}_to" if f"{name}_from" in found else f"{name}_from"
        holds = "holds times, but is" if len(timed) == 1 else "hold times, but are"
        cause = f"{_listed(spare, timed)} {holds} not used as a {name}. To use one, give"
        findings.doubt(f"times {table.name}", table.grid.title, f"{cause} {advice(spare[timed[0]], meaning)}.")


def _warn_of_numbers(table: Table, amounts: dict[int, str], capacities: list[str], findings: Findings) -> None:
    loads = [column.part for column in table.columns if column.key.holds == "load" and table.sample(column.index)]
    idle = [
        name
        for name in capacities
        if not any(
            not (name and load) or load.casefold() == name.casefold() or comparable(load, name) for load in loads
        )
    ]
    likely = [index for index, title in amounts.items() if not _NO_LOAD.search(title.casefold())]
    if idle and likely:
        name = brief(idle[0])
        cause = (
            f"the vehicles have a capacity{name and f' in {name}'}, but no column is its load, so it limits nothing."
            f" {_listed(amounts, likely)} {'holds' if len(likely) == 1 else 'hold'} numbers. To use one, give"
        )
        findings.doubt(
            "no load", table.grid.title, f"{cause} {advice(amounts[likely[0]], f'demand:{name}'.strip(':'))}."
        )


def _listed(titles: dict[int, str], indices: list[int]) -> str:
    return ", ".join(f'"{brief(titles[index])}"' for index in indices[:8])
