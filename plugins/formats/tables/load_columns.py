"""Which columns are the loads. An export has several that could be, and the vehicles' capacities tell which count."""

from collections import Counter

from attrs import evolve

from .columns import Column, squashed
from .findings import Findings
from .grid import brief
from .measures import comparable, is_physical, measure, split_unit
from .schema import TABLES
from .table import Table


def pick_loads(
    table: Table, hints: list[Column], amounts: dict[int, str], capacities: list[str], findings: Findings
) -> None:
    """Replace the table's load columns by those that count. `amounts` are the spare columns that hold numbers."""
    key = next((key for key in TABLES[table.name] if key.holds == "load"), None)
    if key is None:
        return
    loads = [_with_unit_of_cells(table, column, findings) for column in table.columns if column.key is key]
    hints = [_with_unit_of_cells(table, column, findings) for column in hints]
    if len(hints) == 1 and hints[0].part == "1":
        hints = [evolve(hints[0], part="")]
    if table.column("orders"):
        kept = loads
    elif table.name not in ("stops", "shipments"):
        kept = loads or (hints if len({it.part for it in hints}) == len(hints) else [])
    elif not capacities:
        kept = [it for it in loads if it.part or not it.rank] or loads
    elif not all(capacities):
        kept = loads or (hints if len(hints) == 1 else [])
    else:
        named = {squashed(name): name for name in capacities}
        hints += [
            Column(index, title, key, named[squashed(title)], 1, "content")
            for index, title in amounts.items()
            if squashed(title) in named and all(it.index != index for it in hints)
        ]
        kept = _for_capacities(loads, hints, capacities) or loads
        for column in loads:
            if is_physical(column.part) and all(it.index != column.index for it in kept):
                cause = f'the vehicles have no capacity in "{brief(column.part)}", so this column limits nothing.'
                findings.doubt("unlimited load", table.where(table.header, column), cause)
    others = [
        _with_unit_of_cells(table, column, findings) if column.key.holds == "load" else column
        for column in table.columns
        if column.key is not key
    ]
    table.columns[:] = others + kept


def _for_capacities(loads: list[Column], hints: list[Column], capacities: list[str]) -> list[Column]:
    kept = [column for column in loads if not column.rank]
    if any(not column.part for column in kept):
        return kept
    synonyms, idle = [column for column in loads if column.rank], []
    for number, name in enumerate(capacities, 1):
        if any(squashed(it.part) == squashed(name) or comparable(it.part, name) for it in kept if not it.rank):
            continue
        free = [[it for it in group if all(it.index != other.index for other in kept)] for group in (synonyms, hints)]
        choices = [[it for it in group if squashed(it.part) == squashed(name)] for group in free]
        choices += [[it for it in group if comparable(it.part, name)] for group in free]
        choices.append([evolve(it, part=name) for it in free[1] if it.part == str(number)])
        best = next(filter(None, choices), [])
        if len(best) == 1 or (best and best[0] in synonyms):
            kept += best
        else:
            idle.append(name)
    # A plain quantity counts pallets or crates, but is a weight only if nothing else could be.
    plain = [it for it in synonyms if not it.part] or [it for it in hints if not it.part]
    alone = len(capacities) == 1 and not any(it.part for it in (*synonyms, *hints))
    if len(idle) == 1 and len(plain) == 1 and (alone or not is_physical(idle[0])):
        kept.append(evolve(plain[0], part=idle[0]))
    return kept


def _with_unit_of_cells(table: Table, column: Column, findings: Findings) -> Column:
    """Where the title names no unit, the cells may: "120 kg"."""
    titled = measure(column.part)
    if column.part and (titled is None or titled.size is not None):
        return column
    typed = Counter(split_unit(table.cell(row, column.index))[1] for row in table.rows)
    units: Counter[str] = Counter()
    for word, count in typed.items():
        if (found := measure(word)) and found.size and (not column.part or comparable(word, column.part)):
            units[found.name] += count
    if not units:
        return column
    unit = "kg" if "kg" in units else units.most_common(1)[0][0]
    if len(units) > 1 and all(comparable(other, unit) for other in units):
        cause = f"the cells are in {' and '.join(units)}. All are converted, and a number without a unit is in {unit}."
        findings.doubt("mixed units", table.where(table.header, column), cause)
    return evolve(column, part=unit)
