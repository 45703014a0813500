"""Finding the table in a sheet: its columns, and the rows that hold items."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from attrs import evolve, field, frozen

from ....core import InputError
from . import cells, guesses
from .addresses import address_columns
from .assignments import Assignments, advice
from .columns import LOAD_UNITS, UNITS, Column, choose, hinted, near_miss, squashed, understand
from .doubtful import could_be, drop_doubtful
from .findings import Findings
from .first_release import newer_columns
from .grid import Grid, brief, letters
from .numerals import Numerals
from .options import OptionGrid
from .schema import CARRY, IN_PARTS, TABLES, Key
from .sides import Side
from .table import COORDINATES, TOTAL, Table, filled_rows, find_header, titles_of

_UNIT_WORDS = {*LOAD_UNITS, *(unit for units in UNITS.values() for unit in units), "eur", "usd", "gbp"} - set("xyne")
_PARTS = {
    "lat_lon": ("lat", "lon", "x", "y"),
    "window": ("window_from", "window_to"),
    "soft_window": ("soft_from", "soft_to"),
    "shift": ("shift_from", "shift_to"),
}
_SUMMED = ("load", "units", "count", "money", "length")


@frozen
class Clues:
    """What the options and the other tables tell of a table's columns.

    `products` are case-folded ids, and `capacities` the names of the vehicles' load dimensions.
    `address` is `None` if addresses are not looked up, and else holds any titles that the user gave that meaning.
    `vehicles` are the fleet's ids, and `read_by_rules` the keys of `data` that rules declare.
    """

    assignments: Assignments = field(factory=Assignments)
    products: frozenset[str] = frozenset()
    capacities: list[str] = field(factory=list)
    matrices: bool = False
    address: Sequence[str] | None = None
    vehicles: frozenset[str] = frozenset()
    read_by_rules: tuple[Key, ...] = ()
    first_release: bool = False


def find_table(name: str, grid: Grid, findings: Findings, clues: Clues, side: Side | None = None) -> Table | None:
    """The table in a sheet; `None`, with the fault noted, if there is none. `side` picks one of a row's two places."""
    header, score = (side.header, 1) if side else find_header(name, grid, partial(_retitled, clues))
    if not score:
        usual = ", ".join(key.name for key in TABLES[name][:3])
        cause = f"there is no header: no row near the top names columns of {name}, such as {usual}."
        findings.fault(grid.title, f"{cause} For other titles, give --column TITLE=MEANING.")
        return None
    titles, rows = titles_of(grid.rows[header]), list(filled_rows(grid, header + 1))
    if not grid.separator:
        titles += [""] * (max(map(len, grid.rows)) - len(titles))
    # A printed export repeats its header on every page.
    rows = [row for row in rows if grid.rows[row] != grid.rows[header]]
    assigned = clues.assignments.columns(name, titles, clues.products)
    written, hidden = list(titles), set()
    for index, title in enumerate(side.titles if side else ()):
        titles[index] = title or ""
        if title is None:
            assigned[index] = None
            hidden.add(index)
    assigned |= _read_by_rules(name, titles, clues.read_by_rules, set(assigned))
    for index, cause in newer_columns(name, titles) if clues.first_release else ():
        if index not in assigned and titles[index].casefold() not in clues.products:
            assigned[index] = None
            findings.doubt("doubtful", grid.cell_name(header, index, "", titles[index]), cause)
    meanings = list(titles)
    for index, column in assigned.items():
        meanings[index] = column.meaning if column else ""
    if rows and (units := _units_row(name, meanings, grid.rows[rows[0]], clues.products)) is not None:
        rows = rows[1:]
        for index, unit in units.items():
            titles[index] += f" ({unit})"
            if column := assigned.get(index):
                assigned[index] = evolve(column, part=unit)
    columns, rivals = _columns(name, titles, assigned, clues.products)
    table = Table(name, grid, header, columns, {}, rows)
    if (location := table.column("location")) and not _names_matrix_rows(table, location, clues.matrices):
        columns.remove(location)
    dropped = {} if isinstance(grid, OptionGrid) else drop_doubtful(table, clues.vehicles, findings)
    settled = {*assigned, *(column.index for group in (columns, *rivals) for column in group)}
    if clues.address is not None and not table.column("x"):
        taken = {column.index for column in columns} | {at for at in assigned if not clues.address}
        address = address_columns({at: it for at, it in enumerate(titles) if at not in taken}, clues.address)
        table = evolve(table, address=tuple(address.items()))
        settled |= address.keys()
    spare = {at: title for at, title in enumerate(titles) if at not in settled and not _is_carried(title) and title}
    guesses.complete(table, spare, clues.capacities, clues.matrices, findings)
    for doubted, cause in dropped.items():
        if all(doubted.index != it.index for it in columns):
            assigned[doubted.index] = None
            findings.doubt("doubtful", table.where(header, doubted), cause)
    columns.sort(key=lambda column: column.index)
    if side:
        columns[:] = [evolve(it, title=written[it.index]) if it.index in side.own else it for it in columns]
    for first, second, *_ in rivals:
        if any(column.index == first.index for column in columns):
            findings.fault(
                table.where(header, second),
                f'this and "{brief(first.title)}" in column {letters(first.index)} could each be the {first.key.name}.'
                f" Rename one, or choose one as in {advice(first.title, first.meaning)};"
                f' a title that starts with "{CARRY}" is only carried through.',
            )
    for column in columns:
        if column.factor is None:
            findings.fault(table.where(header, column), f'the unit "{brief(column.part)}" is not known here.')
    _carry_the_rest(table, titles, {*assigned, *dict(table.address)}, findings)
    for index in hidden:
        del table.carried[index]
    _drop_totals(table, findings)
    _check_shape(table, findings)
    return table


def _retitled(clues: Clues, name: str, titles: list[str]) -> list[str]:
    """The titles as they count towards a header. An address stands for the coordinates."""
    address = {} if clues.address is None else address_columns(dict(enumerate(titles)), clues.address)
    return clues.assignments.retitled(name, titles) + ["lat_lon"] * bool(address)


def _read_by_rules(name: str, titles: list[str], keys: tuple[Key, ...], taken: set[int]) -> dict[int, Column]:
    """The rules' columns, by position. A key's own name, such as "demand", keeps its meaning unless it is doubtful."""
    found = {}
    for key in keys:
        bare, free = key.name.removeprefix(CARRY), [(at, it) for at, it in enumerate(titles) if at not in taken]
        places = [at for at, title in free if title == key.name]
        if not (known := understand(name, bare)) or known.rank or known.key.doubtful:
            places += [at for at, title in free if title == bare]
            places += [at for at, it in free if squashed(bare) and squashed(it.removeprefix(CARRY)) == squashed(bare)]
        if places:
            found[places[0]] = Column(places[0], titles[places[0]], key)
    return found


def _is_carried(title: str) -> bool:
    return title.casefold().startswith(CARRY)


def _columns(
    name: str, titles: list[str], assigned: dict[int, Column | None], products: frozenset[str]
) -> tuple[list[Column], list[list[Column]]]:
    """As `choose`, where the user's word outranks any title."""
    given = [column for column in assigned.values() if column]
    claimed = {column.slot for column in given}
    for whole, parts in _PARTS.items():
        if whole in claimed or claimed.intersection(parts):
            claimed |= set(parts) if whole in claimed else {whole}

    def counts(column: Column) -> bool:
        if column.key.holds in ("load", "units") and column.part and (not column.rank or column.key.holds == "units"):
            return all(
                it.key is not column.key or it.part.casefold() not in ("", column.part.casefold()) for it in given
            )
        return column.slot not in claimed

    columns, rivals = choose(name, ["" if at in assigned else title for at, title in enumerate(titles)], products)
    alike: dict[tuple[str, str], list[Column]] = {}
    for column in given:
        alike.setdefault((column.slot, column.part * (column.key.holds in IN_PARTS)), []).append(column)
    if twice := next((group for group in alike.values() if len(group) > 1), None):
        both = f'"{brief(twice[0].title)}" and "{brief(twice[1].title)}"'
        raise InputError(f"--column: {both} cannot both be the {twice[0].meaning}.")
    return [*filter(counts, columns), *given], [group for group in rivals if counts(group[0])]


def _units_row(name: str, titles: list[str], row: Sequence[Any], products: frozenset[str]) -> dict[int, str] | None:
    """The units by column, if this row under the header gives nothing but units."""
    units: dict[int, str] = {}
    words = titles_of(row) + [""] * len(titles)
    found = not any(word.strip("()[]- ") for word in words)
    for column in choose(name, titles, products)[0]:
        if unit := words[column.index].strip("()[]- "):
            if squashed(unit) not in _UNIT_WORDS or column.key.holds == "label":
                return None
            if not column.part:
                units[column.index] = unit
            found = True
    return units if found else None


def _names_matrix_rows(table: Table, location: Column, matrices: bool) -> bool:
    """In most people's tables a location is an address or a shelf."""
    if not matrices and any(map(table.column, COORDINATES)):
        return False
    texts = [text for row in table.rows if (text := cells.shown(table.cell(row, location.index)))]
    return not texts or any(map(str.isdecimal, texts))


def _carry_the_rest(table: Table, titles: list[str], wanted: set[int], findings: Findings) -> None:
    """`wanted` are the columns that the user asked to carry through."""
    used, present = {column.index for column in table.columns}, {column.key.name for column in table.columns}
    first = {title: index for index, title in reversed(list(enumerate(titles)))}
    unknown, untitled = [], []
    for index, title in enumerate(titles):
        if index in used:
            continue
        if index in wanted:
            table.carried[index] = title.removeprefix(CARRY) or letters(index)
        elif not title:
            if not all(cells.is_blank(table.cell(row, index)) for row in table.rows):
                untitled.append(letters(index))
        elif not hinted(table.name, title) and (meant := _near_miss(table, index, title, present)):
            place = table.grid.cell_name(table.header, index, "", title)
            findings.fault(place, f'did you mean "{meant}"? If not, title it "{CARRY}{brief(title)}".')
        elif _is_carried(title):
            table.carried[index] = title[len(CARRY) :]
        else:
            table.carried[index] = f"{title} ({letters(index)})" if first[title] != index else title
            unknown.append(brief(title))
    if unknown:
        fate = (
            "are not read"
            if table.name in ("products", "shipments")
            else "are carried through, and do not affect the plan"
        )
        findings.doubt(f"unknown {table.name}", table.grid.title, f"these columns {fate}: {', '.join(unknown)}.")
    if untitled:
        cause = f"these columns have no title and are not read: {', '.join(untitled)}."
        findings.doubt(f"untitled {table.name}", table.grid.title, cause)


def _near_miss(table: Table, index: int, title: str, present: set[str]) -> str | None:
    meant = near_miss(table.name, title, present)
    column = understand(table.name, meant) if meant else None
    return None if column and column.key.doubtful and not could_be(table, evolve(column, index=index)) else meant


def _number(cell: Any, marks: str) -> float | None:
    try:
        return Numerals(lambda: {marks}).read(cell, money=True)
    except InputError:
        return None


def _sums_up(table: Table, row: int, column: Column) -> bool:
    for mark in ".,":
        if total := _number(table.cell(row, column.index), mark):
            above = (_number(table.cell(other, column.index), mark) or 0.0 for other in table.rows if other < row)
            if math.isclose(sum(above), total, rel_tol=1e-6):
                return True
    return False


def _drop_totals(table: Table, findings: Findings) -> None:
    """A row called Total may be a filling station. It is a stop if it has coordinates, unless they too are sums."""
    coordinates = [column for column in table.columns if column.key.name in COORDINATES]
    amounts = [column for column in table.columns if column.key.holds in _SUMMED]
    dropped = set()
    for row in table.rows:
        last, label = row == table.rows[-1], table.label(row)
        words = [label] if label else map(cells.shown, table.grid.rows[row])
        called_total = any(TOTAL.fullmatch(word.rstrip(": ")) for word in words)
        if not called_total and not (last and not label):
            continue
        placed = [column for column in coordinates if not cells.is_blank(table.cell(row, column.index))]
        placed = [column for column in placed if not TOTAL.match(cells.shown(table.cell(row, column.index)))]
        if placed:
            if last and called_total and all(_sums_up(table, row, column) for column in placed):
                dropped.add(row)
        elif last and (called_total or coordinates) and any(_sums_up(table, row, column) for column in amounts):
            dropped.add(row)
        elif called_total:
            findings.doubt("totals", table.where(row), "this row was taken for a total, and is not read.")
            dropped.add(row)
    table.rows[:] = [row for row in table.rows if row not in dropped]


def _check_shape(table: Table, findings: Findings) -> None:
    grid, width = table.grid, len(table.grid.rows[table.header])
    for row in filled_rows(grid):
        if row >= table.header:
            break
        if sum(_number(cell, ".") is not None for cell in grid.rows[row]) >= 2:
            findings.doubt("above", grid.row_name(row), "this row holds numbers, but is above the header and not read.")
    if not grid.separator:
        return
    needed = max((column.index for column in table.columns), default=0) + 1
    for row in list(table.rows):
        found = grid.rows[row]
        if not all(map(cells.is_blank, found[width:])):
            cause = f"has {len(found)} cells, but the header has {width}."
            findings.fault(table.where(row), f"{cause} Put quotes around any value that holds {grid.separator!r}.")
            table.rows.remove(row)
        elif len(found) < needed:
            cause = f"has only {len(found)} of the header's {width} cells; the rest were taken as empty."
            findings.doubt("short", table.where(row), cause)
