"""Problems as tables: workbooks, CSV files and data frames."""

from ....core import Component

COMPONENTS: tuple[type[Component], ...] = ()
