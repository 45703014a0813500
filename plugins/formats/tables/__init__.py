"""Problems as tables: workbooks, CSV files and data frames."""

from ....core import Component
from .components import (
    FrameReader,
    MatrixFiles,
    PlanTableReader,
    ProblemFolderWriter,
    ProblemWorkbookWriter,
    TableReader,
)

COMPONENTS: tuple[type[Component], ...] = (
    TableReader,
    FrameReader,
    PlanTableReader,
    MatrixFiles,
    ProblemWorkbookWriter,
    ProblemFolderWriter,
)
