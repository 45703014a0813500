"""Calls from Python pass values and exceptions as numba's own wrappers would."""

import traceback
from typing import NamedTuple

import numba
import numpy as np
import pytest

from routeloom.core import FloatGrid, compiled, inlined


class Summary(NamedTuple):
    negative: bool
    count: int
    total: float


@inlined
def summary(grid: FloatGrid, row: int, negated: bool, scale: float) -> Summary:
    if row < 0:
        raise IndexError("no such row")
    total = grid[row].sum() * (-scale if negated else scale)
    return Summary(total < 0, grid.size, total)


@compiled
def mean(found: Summary) -> float:
    return found.total / found.count


# With a signature it is compiled at once, and may allocate.
@numba.njit("void(int64)")
def refuse(number):
    raise ValueError("refused", number)


@compiled
def refusing(number: int) -> None:
    refuse(number)


@compiled
def forgiving(grid: FloatGrid, row: int) -> float:
    try:
        return summary(grid, row, False, 1.0).total
    except Exception:
        return -1.0


def complain():
    raise KeyError("from Python")


@compiled
def complaining() -> None:
    with numba.objmode():
        complain()


GRID = np.arange(6.0).reshape(2, 3)


def test_numbers_arrays_and_tuples_pass_both_ways():
    found = summary(GRID, np.int32(1), np.True_, 2)
    assert (type(found), found) == (Summary, (True, 6, -24.0))
    assert summary(GRID, 0.0, 0, np.float32(0.5)) == (False, 6, 1.5)
    assert summary(np.zeros((1, 0)), 0, False, 1.0) == (False, 0, 0.0)
    assert mean(found) == -4.0


def test_a_whole_number_is_not_cut_short():
    with pytest.raises(OverflowError):
        summary(GRID, 2**64, False, 1.0)


def test_an_exception_names_its_line():
    with pytest.raises(IndexError, match="no such row") as raised:
        summary(GRID, -1, False, 1.0)
    last = traceback.extract_tb(raised.tb)[-1]
    assert (last.name, last.line) == ("summary", 'raise IndexError("no such row")')


def test_an_exception_keeps_values_that_are_known_only_when_it_is_raised():
    with pytest.raises(ValueError, match="refused") as raised:
        refusing(7)
    assert raised.value.args == ("refused", 7)


@pytest.mark.filterwarnings("ignore:.*object mode")
def test_an_exception_from_python_code_inside_comes_out_as_it_is():
    with pytest.raises(KeyError, match="from Python"):
        complaining()


def test_compiled_code_can_catch_an_exception():
    assert (forgiving(GRID, 1), forgiving(GRID, -1)) == (12.0, -1.0)
