"""Which sheet, file or frame is which table."""

import re
from collections.abc import Collection, Iterator
from functools import cache, partial
from pathlib import PurePath

from ....core import InputError, Source, suggestion
from . import cells, delimited
from .assignments import Assignments
from .columns import header_score, squashed
from .findings import Findings
from .frames import open_frames
from .grid import Grid, Sheets, brief
from .schema import TABLE_NAMES
from .table import find_header, titles_of
from .workbooks import is_workbook, open_workbook

HELP_SHEET = "help"
_MATRIX = re.compile(r"(distance|duration)s?(?:[\s_:-]+(.+))?", re.IGNORECASE)


def holds_tables(source: Source) -> bool:
    if source.files is not None:
        return any(file.lower().endswith(delimited.ENDINGS) for file in source.files)
    by_name = source.name.lower().endswith((".csv", ".tsv")) and bool(source.head.strip())
    return is_workbook(source) or _is_markup(source) or by_name or delimited.named_columns(source.head) >= 2


def _is_markup(source: Source) -> bool:
    return source.name.lower().endswith(".xls") and source.head.lstrip().startswith("<")


def open_sheets(source: Source, findings: Findings, encoding: str | None) -> Sheets:
    if source.files is not None:
        return _files(source, encoding)
    if source.data is None:
        return open_frames(source.value)
    if is_workbook(source):
        return open_workbook(source, findings)
    if _is_markup(source):
        raise InputError("this is a web page or XML under a workbook's name. Open it, and save it as .xlsx.")
    return {"stops": cache(partial(delimited.read_delimited, source, encoding))}


def _files(folder: Source, encoding: str | None) -> Sheets:
    def load(file: str) -> Grid:
        return delimited.read_delimited((folder.files or {})[file](), encoding)

    sheets: Sheets = {}
    for file in folder.files or ():
        path = PurePath(file)
        if path.suffix.lower() in delimited.ENDINGS and not path.name.startswith((".", "~")):
            # Numbers and Google Sheets export each sheet as "Workbook - stops.csv".
            name = path.stem.rpartition(" - ")[2]
            if name in sheets:
                raise InputError(f'more than one file could be the table "{brief(name)}". Keep one of them.')
            sheets[name] = cache(partial(load, file))
    return sheets


class Book:
    """Hands out each sheet once, so that it can tell in the end which were not read."""

    def __init__(self, sheets: Sheets, title: str) -> None:
        self._unread, self._title = dict(sheets), title

    def take(self, table: str) -> Grid | None:
        for spelling in TABLE_NAMES[table]:
            if found := [name for name in self._unread if squashed(name) == spelling]:
                if len(found) > 1:
                    raise InputError(f'"{brief(found[0])}" and "{brief(found[1])}" could each be the {table}.')
                return self._unread.pop(found[0])()
        return None

    def take_stops(self, chosen: str | None, assignments: Assignments) -> Grid:
        if chosen is not None:
            for name in sorted(self._unread, key=lambda name: name != chosen):
                if name.casefold() == chosen.casefold():
                    return self._unread.pop(name)()
            raise InputError(f'there is no sheet "{brief(chosen)}".{suggestion(chosen, self._unread)}')
        if named := self.take("stops"):
            return named
        others = {spelling for spellings in TABLE_NAMES.values() for spelling in spellings}
        free = [name for name in self._unread if squashed(name) not in others and not _MATRIX.fullmatch(name)]
        likely = free
        shipments = any(squashed(name) in TABLE_NAMES["shipments"] for name in self._unread)
        if len(free) + shipments > 1:
            scores = {name: find_header("stops", self._unread[name](), assignments.retitled) for name in free}
            likely = [name for name in free if scores[name][1] > 1]
            # A sheet that only hints at stops gives way to one that names their columns.
            titles = {name: titles_of(self._unread[name]().rows[scores[name][0]]) for name in likely}
            named_well = (
                name for name in likely if header_score("stops", assignments.retitled("stops", titles[name])) > 1
            )
            likely = list(named_well) or likely
        if len(likely) == 1:
            return self._unread.pop(likely[0])()
        if likely:
            listed = ", ".join(map(brief, likely))
            raise InputError(f'several tables could be the stops: {listed}. Name one "stops", or give --sheet.')
        if named := self.take("shipments"):
            return named
        raise InputError('there is no table of stops: a sheet named "stops", or a file stops.csv.')

    def take_matrices(
        self, profiles: Collection[str], listed: Collection[str] | None
    ) -> Iterator[tuple[str, str, Grid]]:
        """The profile, measure and sheet of each matrix. A corner such as "distance:truck" outranks the name."""
        for name in list(self._unread):
            if not (parts := _MATRIX.fullmatch(name.strip())) or (listed is not None and name not in listed):
                continue
            grid, measure = self._unread[name](), parts[1].lower()
            corner = str(cells.value(grid.rows[0][0])) if grid.rows and grid.rows[0] else ""
            by_name = (known for known in profiles if known.casefold() == (parts[2] or "").casefold())
            profile = next(by_name, None) if parts[2] else "default"
            if corner.startswith(f"{measure}:"):
                profile = corner.removeprefix(f"{measure}:")
            if profile is not None:
                del self._unread[name]
                yield profile, measure, grid

    def may_hold_matrices(self) -> bool:
        return any(_MATRIX.fullmatch(name.strip()) for name in self._unread)

    def note_unread(self, findings: Findings) -> None:
        if unread := [brief(name) for name in self._unread if name != HELP_SHEET]:
            known = ", ".join([*TABLE_NAMES, "distance"]) + " and duration"
            findings.doubt("unread", self._title, f"not read: {', '.join(unread)}. The tables are {known}.")
