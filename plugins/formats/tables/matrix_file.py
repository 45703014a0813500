"""Road matrices from files that the user names."""

from collections.abc import Sequence

import numpy as np
from attrs import frozen

from ....core import InputError, Place, Profile, RoadProgress, Roads, Source, parameter
from .book import open_sheets
from .findings import Findings
from .grid import Grid, brief
from .matrices import Matrix, MatrixReader
from .numerals import MARKS
from .slips import warn_of_matrix_slips


@frozen
class MatrixFiles(Roads):
    """Distances and durations from CSV files or workbooks: a square table, or a list of pairs."""

    name = "matrix"
    distance: str | None = parameter(None, help="The file of distances")
    duration: str | None = parameter(None, help="The file of travel times; it may be the same file")
    distance_unit: str | None = parameter(
        None, choices=("km", "m", "mi"), help="Converted to km; as it is if not given"
    )
    duration_unit: str | None = parameter(None, choices=("min", "s", "h"), help="Converted to minutes")
    decimal: str | None = parameter(None, choices=tuple(MARKS), help="The decimal mark, which settles 1,250 and 1.250")
    encoding: str | None = parameter(None, help="The code page of CSV files that are not Unicode")

    def check(self) -> None:
        if self.distance is None and self.duration is None:
            raise InputError("name a file as distance, as duration, or both.")

    def measure(self, places: Sequence[Place], progress: RoadProgress) -> Profile:
        findings = Findings()
        files = {"distance": (self.distance, self.distance_unit), "duration": (self.duration, self.duration_unit)}
        matrices: dict[str, Matrix] = {}
        squares: set[str] = set()
        for measure, (file, unit) in files.items():
            if file is not None:
                grid = self._grid(file, measure, findings)
                with findings.at(grid.title):
                    reader = MatrixReader(grid, measure, findings, self.decimal, unit)
                    if grid.title in squares:
                        raise InputError("one square table cannot hold both distances and durations.")
                    if not reader.lists_pairs():
                        squares.add(grid.title)
                    matrices[measure] = _by_place(reader.read(places), places)
                    warn_of_matrix_slips(matrices[measure], measure, places, grid.title, findings)
        findings.refuse_if_faulty()
        findings.warn()
        return Profile(**matrices)

    def _grid(self, file: str, measure: str, findings: Findings) -> Grid:
        sheets = open_sheets(Source.of(file), findings, self.encoding)
        named = [name for name in sheets if name.strip().casefold().removesuffix("s") == measure]
        if len(sheets) != 1 and len(named) != 1:
            raise InputError(f'{file}: of the tables {", ".join(map(brief, sheets))}, one must be named "{measure}".')
        return sheets[(named or list(sheets))[0]]()


def _by_place(matrix: Matrix, places: Sequence[Place]) -> Matrix:
    rows = [row if place.location is None else place.location for row, place in enumerate(places)]
    if max(rows) >= len(matrix):
        raise InputError(f"a place has the location {max(rows)}, but the rows are 0 to {len(matrix) - 1}.")
    return matrix[np.ix_(rows, rows)]
