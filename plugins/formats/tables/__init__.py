"""Problems as tables: workbooks, CSV files and data frames."""

from ....core import Component
from .matrix_file import MatrixFiles
from .reader import FrameReader, TableReader
from .writers import ProblemFolderWriter, ProblemWorkbookWriter

COMPONENTS: tuple[type[Component], ...] = (
    TableReader,
    FrameReader,
    MatrixFiles,
    ProblemWorkbookWriter,
    ProblemFolderWriter,
)
