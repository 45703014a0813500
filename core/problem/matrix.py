"""Checked, read-only matrices of distances or durations."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .values import MAX_NUMBER, is_number, sequence, shown

MAX_MATRIX_ROWS = 20_000
Matrix = NDArray[np.float64]


def matrix(value: Any) -> Matrix:
    """A square float64 matrix that nobody else can change, with infinity where `None` said there is no road."""
    if hasattr(value, "__array__") and (array := np.asanyarray(value)).dtype.kind in "fiu":
        checked = _from_array(array)
    else:
        checked = _from_rows(sequence(array if hasattr(value, "__array__") else value, MAX_MATRIX_ROWS, "a list"))
    for row, entries in enumerate(checked):
        # The test is false for NaN too.
        if not (entries.min() >= 0 and entries.max() <= MAX_NUMBER):
            for column in np.flatnonzero(~((entries >= 0) & (entries <= MAX_NUMBER)) & (entries != math.inf)):
                raise _bad_entry(row, int(column), entries[column])
    checked.flags.writeable = False
    return checked


def _from_array(array: NDArray[Any]) -> Matrix:
    if array.ndim != 2 or array.shape[0] != array.shape[1] or not array.size:
        raise InputError(f"expected a square matrix, got an array of shape {array.shape}.")
    if len(array) > MAX_MATRIX_ROWS:
        raise InputError(f"has {len(array):,} rows; the limit is {MAX_MATRIX_ROWS:,}.")
    if isinstance(array, np.ma.MaskedArray):
        array = np.where(np.ma.getmaskarray(array), math.inf, array.data)
    flags = array.flags
    if type(array) is np.ndarray and array.dtype == np.float64 and flags.c_contiguous:
        settled = flags.owndata and not flags.writeable
        return array if settled else array.copy()
    return np.array(array, dtype=np.float64, order="C")


def _from_rows(rows: list[Any]) -> Matrix:
    if not rows:
        raise InputError("expected a square matrix, got no rows.")
    for index, row in enumerate(rows):
        if not isinstance(row, list | tuple) and not (isinstance(row, np.ndarray) and row.ndim == 1):
            raise InputError(f"row {index}: expected a list of numbers, got {shown(row)}.")
        if len(row) != len(rows):
            raise InputError(f"row {index} has {len(row)} entries, but the matrix has {len(rows)} rows.")
    checked = np.empty((len(rows), len(rows)))
    for index, row in enumerate(rows):
        plain = set(map(type, row)) <= {int, float}
        try:
            checked[index] = row if plain else [_entry(index, column, entry) for column, entry in enumerate(row)]
        except OverflowError:
            raise InputError(f"row {index} holds a number above the limit of {MAX_NUMBER:g}.") from None
    return checked


def _entry(row: int, column: int, entry: Any) -> float:
    if entry is None:
        return math.inf
    if type(entry) is not float and type(entry) is not int and not is_number(entry):
        raise _bad_entry(row, column, entry)
    return float(entry)


def _bad_entry(row: int, column: int, entry: Any) -> InputError:
    expected = f"a number from 0 to {MAX_NUMBER:g}, or null for no road"
    return InputError(f"row {row}, column {column}: expected {expected}, got {shown(entry)}.")
