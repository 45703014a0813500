"""The components. Each imports its machinery when first used, so that loading the plugins stays quick."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from attrs import frozen

from ....core import (
    ColumnUse,
    InputError,
    Itinerary,
    Place,
    PlanReader,
    Problem,
    Profile,
    RoadProgress,
    Roads,
    Source,
    Writer,
    parameter,
)
from .options import DECIMAL_MARKS, TableOptions

if TYPE_CHECKING:
    from .preview import Preview


@frozen
class _Tables(TableOptions):
    def read(self, source: Source) -> Problem:
        return self.read_with_columns(source)[0]

    def read_with_columns(self, source: Source) -> tuple[Problem, tuple[ColumnUse, ...]]:
        from .reader import Reading

        reading = Reading(self, source)
        return reading.problem(), reading.columns()

    def preview(self, source: Source) -> "Preview":
        """What the columns are taken for, even if the rows make no problem. The browser interface shows it."""
        from .preview import preview

        return preview(self, source)


@frozen
class TableReader(_Tables):
    """A workbook (.xlsx, .xls, .xlsb, .ods), a CSV file of stops, or a folder of CSV files."""

    name = "tables"
    priority = -10

    @classmethod
    def recognises(cls, source: Source) -> bool:
        from .book import holds_tables

        return holds_tables(source)


@frozen
class FrameReader(_Tables):
    """A pandas or Polars frame of stops, or a mapping from the tables' names to frames."""

    name = "frames"
    priority = 10

    @classmethod
    def recognises(cls, source: Source) -> bool:
        from .frames import holds_frames

        return holds_frames(source.value)


@frozen
class PlanTableReader(PlanReader):
    """A plan's CSV file or workbook, perhaps edited by hand. Only the routes and their order are read."""

    name = "visits"
    priority = -10

    @classmethod
    def recognises(cls, source: Source) -> bool:
        from .book import holds_tables

        return holds_tables(source)

    def read(self, source: Source, problem: Problem) -> list[Itinerary]:
        from .plans import read_plan_table

        return read_plan_table(source, problem)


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
    decimal: str | None = parameter(None, choices=DECIMAL_MARKS, help="The decimal mark, which settles 1,250 and 1.250")
    encoding: str | None = parameter(None, help="The code page of CSV files that are not Unicode")

    def check(self) -> None:
        if self.distance is None and self.duration is None:
            raise InputError("name a file as distance, as duration, or both.")

    def measure(self, places: Sequence[Place], progress: RoadProgress) -> Profile:
        from .matrix_file import read_matrix_files

        files = {"distance": (self.distance, self.distance_unit), "duration": (self.duration, self.duration_unit)}
        return read_matrix_files(files, places, self.decimal, self.encoding)


@frozen
class ProblemWorkbookWriter(Writer):
    """A problem as a workbook to edit and read back, with a sheet that explains the columns."""

    name = "problem-xlsx"
    endings = (".xlsx",)
    writes = (Problem,)

    def render(self, item: Problem, ending: str) -> bytes:
        from .writers import as_workbook

        return as_workbook(item)


@frozen
class ProblemFolderWriter(Writer):
    """A problem as a folder with a CSV file for each table."""

    name = "problem-csv"
    endings = ("/",)
    writes = (Problem,)

    def render_folder(self, item: Problem) -> Mapping[str, bytes]:
        from .writers import as_csv_files

        return as_csv_files(item)
