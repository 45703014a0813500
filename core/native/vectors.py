"""What is written directly as the processor's instructions: short vector loops, and prefetches.

LLVM would vectorise the loops for long arrays, with a prologue and two epilogues that cost more than a few dozen items
do. Each function's Python body says what it does, and `vector_code` has what compiled callers get. A loop's arrays must
have room for `count` rounded up to a multiple of `LANES`.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar, cast

from .functions import Compiled
from .layout import FloatGrid, Floats, Int32Grid, Ints

F = TypeVar("F", bound=Callable[..., Any])

LANES = 8
# `index_of_least` keeps each index in its value's last bits, of which there are enough for so many.
MOST_VALUES = 256


class Vectorised(Compiled):
    """A function whose compiled callers get instructions of their own in place of a call."""

    late = True

    def link(self) -> None:
        pass

    @cached_property
    def _numba_type_(self) -> Any:
        from .vector_code import vector_callee_type

        return vector_callee_type(self.function)


def _vectorised(function: F) -> F:
    return cast(F, Vectorised(function))


@_vectorised
def index_of_least(values: Floats, count: int) -> int:
    """Where the least of the first `count` values is. Those that agree to 13 digits may be taken for equal."""
    least = 0
    for index in range(count):
        if values[index] < values[least]:
            least = index
    return least


@_vectorised
def fill_where(values: Floats, count: int, keys: Ints, key: int, value: float) -> None:
    """Set those of the first `count` values that have this key. A few beyond them may be set too."""
    for index in range(count):
        if keys[index] == key:
            values[index] = value


@_vectorised
def prefetch_float(grid: FloatGrid, row: int, column: int) -> None:
    """Have the processor start to fetch a cell that will soon be read. A cell outside the grid does no harm."""


@_vectorised
def prefetch_int(grid: Int32Grid, row: int, column: int) -> None:
    """The same, in a grid of whole numbers."""
