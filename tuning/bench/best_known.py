"""Best known costs: from a CSV file, or from the routes of a `.sol` file beside the problem."""

import csv
import io
import math
import re
from collections.abc import Mapping
from pathlib import Path, PurePosixPath
from typing import Any

from attrs import evolve, frozen

from ...core import InputError, check, decode_text, read_plan
from ..common import FilePath, warn
from ..peers.running import nearly_valid
from ..problems import Entry

ROUNDINGS: tuple[Any, ...] = ("none", "nearest", "dimacs")
_COST_LINE = re.compile(r"^\W*cost\W*?(\d+(?:\.\d*)?)\s*$", re.IGNORECASE | re.MULTILINE)


@frozen
class Known:
    cost: float
    rounding: str | None = None


class CostTable:
    """Rows of `file`, `cost` and perhaps `rounding`. A file is a path from the table's folder, or just a name."""

    def __init__(self, source: FilePath | Mapping[str, float] | None) -> None:
        self.path = None if source is None or isinstance(source, Mapping) else Path(source)
        self.rows: dict[str, Known] = {}
        if isinstance(source, Mapping):
            self.rows = {str(name): Known(_cost(cost, f"best_known: {name}")) for name, cost in source.items()}
        elif self.path is not None:
            try:
                self.rows = _parse(decode_text(self.path.read_bytes()))
            except OSError as error:
                raise InputError(f"{self.path}: cannot be read: {error.strerror}.") from None
            except csv.Error as error:
                raise InputError(f"{self.path}: not valid CSV: {error}.") from None
            except InputError as error:
                raise error.at(str(self.path)) from None
        folder = Path() if self.path is None else self.path.parent
        self._by_path = {(folder / file).resolve(): known for file, known in self.rows.items()}

    def find(self, path: Path | None, label: str) -> Known | None:
        if path is not None and (known := self._by_path.get(path.resolve())):
            return known
        for name in (label,) if path is None else (path.name, label, path.stem):
            files = [file for file in self.rows if name in (file, PurePosixPath(file).name, PurePosixPath(file).stem)]
            if len(files) > 1:
                raise InputError(f"{path or label}: several best known costs could be its own: {', '.join(files)}.")
            if files:
                return self.rows[files[0]]
        return None

    def reading(self, path: Path, options: Mapping[str, Any]) -> Mapping[str, Any]:
        """The options for reading a problem, with the rounding that its best known cost rests on."""
        known = self.find(path, path.stem)
        return options if known is None or known.rounding is None else {"rounding": known.rounding, **options}

    def cost(self, entry: Entry) -> float | None:
        known, problem = self.find(entry.path, entry.label), entry.problem
        if known is not None and problem.uses_metric and known.rounding not in (None, problem.rounding):
            raise InputError(
                f'{entry.path or entry.label}: its best known cost holds for the rounding "{known.rounding}",'
                f' not "{problem.rounding}".'
            )
        return None if known is None else known.cost


def _parse(text: str) -> dict[str, Known]:
    lines = text.replace("\r\n", "\n").replace("\r", "\n").lstrip()
    skipped = 0
    if lines[:4].lower() == "sep=":
        lines, skipped = lines.partition("\n")[2], 1
    delimiter = max(",;\t", key=lines.partition("\n")[0].count)
    reader = csv.reader(io.StringIO(lines), delimiter=delimiter, skipinitialspace=True)
    header = [name.strip().lower() for name in next(reader, [])]
    if not {"file", "cost"} <= set(header):
        raise InputError('expected the columns "file" and "cost", and perhaps "rounding".')
    rows: dict[str, Known] = {}
    faults: list[str] = []
    for cells in reader:
        row, place = dict(zip(header, map(str.strip, cells), strict=False)), f"line {reader.line_num + skipped}"
        file, cost, rounding = row.get("file", "").replace("\\", "/"), row.get("cost"), row.get("rounding", "").lower()
        try:
            if any(cell.strip() for cell in cells[len(header) :]):
                raise InputError(f"{place}: it has more cells than there are columns.")
            if not cost:
                continue
            if rounding and rounding not in ROUNDINGS:
                raise InputError(f'{place}: there is no rounding "{rounding}". Known: {", ".join(ROUNDINGS)}.')
            if re.fullmatch(r"[1-9]\d{0,2},\d{3}", cost) and delimiter != ";":
                raise InputError(f'{place}: "{cost}" can be read in two ways. Write it with a decimal point or none.')
            known = Known(_cost(cost.replace(",", "."), place), rounding or None)
            if rows.setdefault(file, known) != known:
                raise InputError(f"{place}: {file} already has another cost.")
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    return rows


def _cost(value: Any, place: str) -> float:
    try:
        cost = float(value)
    except (TypeError, ValueError):
        cost = math.nan
    if not 0 < cost < math.inf:
        raise InputError(f"{place}: expected a cost above 0, got {value!r}.")
    return cost


def cost_of_solution(entry: Entry, plugins: tuple[object, ...]) -> float | None:
    """The cost of the routes in the `.sol` file beside a problem. Its own Cost line may be on any scale."""
    if entry.path is None or not entry.path.name or not (path := entry.path.with_suffix(".sol")).is_file():
        return None
    try:
        routes = read_plan(path, entry.problem, plugins)
    except InputError as error:
        warn(f"{error.faults[0]} It is not used as the best known plan.")
        return None
    verdict = check(entry.problem, routes, plugins)
    if (
        verdict.missing
        or not 0 < verdict.cost < math.inf
        or (verdict.broken and not nearly_valid(entry.problem, routes, plugins))
    ):
        fault = verdict.broken[0] if verdict.broken else "it is not complete"
        warn(f"{path} is not used as the best known plan: {fault.removesuffix('.')}.")
        return None
    stated = _COST_LINE.search(path.read_bytes().decode(errors="replace"))
    if stated and entry.problem.uses_metric and not _agree(float(stated[1]), verdict.cost):
        for rounding in ROUNDINGS:
            if _agree(float(stated[1]), check(evolve(entry.problem, rounding=rounding), routes, plugins).cost):
                warn(
                    f'{path} was found with the rounding "{rounding}", but the problem is read with'
                    f' "{entry.problem.rounding}". Its routes are priced that way, and may not be the best then.'
                )
                break
    return verdict.cost


def _agree(stated: float, cost: float) -> bool:
    return abs(stated - cost) <= 0.006
