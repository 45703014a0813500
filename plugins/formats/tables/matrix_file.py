"""Road matrices from files that the user names."""

from collections.abc import Mapping, Sequence

import numpy as np

from ....core import InputError, Place, Profile, Source
from .book import open_sheets
from .findings import Findings
from .grid import Grid, brief
from .matrices import Matrix, MatrixReader
from .slips import warn_of_matrix_slips


def read_matrix_files(
    files: Mapping[str, tuple[str | None, str | None]],
    places: Sequence[Place],
    decimal: str | None,
    encoding: str | None,
) -> Profile:
    """`files` holds the path and the unit of each measure."""
    findings = Findings()
    matrices: dict[str, Matrix] = {}
    squares: set[str] = set()
    for measure, (file, unit) in files.items():
        if file is None:
            continue
        grid = _grid(file, measure, findings, encoding)
        with findings.at(grid.title):
            reader = MatrixReader(grid, measure, findings, decimal, unit)
            if grid.title in squares:
                raise InputError("one square table cannot hold both distances and durations.")
            if not reader.lists_pairs():
                squares.add(grid.title)
            matrices[measure] = _by_place(reader.read(places), places)
            warn_of_matrix_slips(matrices[measure], measure, places, grid.title, findings)
    findings.refuse_if_faulty()
    findings.warn()
    return Profile(**matrices)


def _grid(file: str, measure: str, findings: Findings, encoding: str | None) -> Grid:
    sheets = open_sheets(Source.of(file), findings, encoding)
    named = [name for name in sheets if name.strip().casefold().removesuffix("s") == measure]
    if len(sheets) != 1 and len(named) != 1:
        raise InputError(f'{file}: of the tables {", ".join(map(brief, sheets))}, one must be named "{measure}".')
    return sheets[(named or list(sheets))[0]]()


def _by_place(matrix: Matrix, places: Sequence[Place]) -> Matrix:
    rows = [row if place.location is None else place.location for row, place in enumerate(places)]
    if max(rows) >= len(matrix):
        raise InputError(f"a place has the location {max(rows)}, but the rows are 0 to {len(matrix) - 1}.")
    return matrix[np.ix_(rows, rows)]
