"""The functions that are written as vector instructions do what their Python bodies say."""

import numpy as np
import pytest

from routeloom.core import FloatGrid, Floats, Ints, compiled
from routeloom.core.native import MOST_VALUES, Int32Grid, fill_where, index_of_least, prefetch_float, prefetch_int
from routeloom.core.native.vectors import LANES


@compiled
def compiled_least(values: Floats, count: int) -> int:
    return index_of_least(values, count)


@compiled
def compiled_fill(values: Floats, count: int, keys: Ints, key: int, value: float) -> None:
    fill_where(values, count, keys, key, value)


def test_the_least_is_found_at_every_count_whatever_lies_beyond_it():
    random = np.random.default_rng(1)
    for count in range(1, MOST_VALUES + 1):
        for lowest in (-20, 0):
            values = random.integers(lowest, 20, MOST_VALUES) * 10.0 ** random.integers(-6, 12, MOST_VALUES)
            values[random.random(MOST_VALUES) < 0.2], values[count:] = np.inf, -np.inf
            assert compiled_least(values, count) == index_of_least(values, count)


@pytest.mark.parametrize("value", [np.inf, 0.0, -3.5])
def test_the_first_of_equal_values_is_the_least(value):
    assert compiled_least(np.array([np.inf] * 11 + [value] * 13), 24) == (0 if value == np.inf else 11)


def test_filling_sets_the_values_with_the_key_and_stays_within_its_last_block():
    random = np.random.default_rng(2)
    for count in range(MOST_VALUES + 1):
        values, keys = random.random(MOST_VALUES), random.integers(-1, 3, MOST_VALUES)
        expected, end = values.copy(), -(-count // LANES) * LANES
        fill_where(expected, count, keys, 2, np.inf)
        compiled_fill(values, count, keys, 2, np.inf)
        assert (values[:count] == expected[:count]).all()
        assert (values[end:] == expected[end:]).all()


def test_a_plugin_still_counts_from_the_end_of_an_array():
    @compiled
    def item(values: Ints, index: int) -> int:
        return values[index]

    assert item(np.array([4, 5, 6]), -1) == 6


@compiled
def sum_after_prefetching(floats: FloatGrid, ints: Int32Grid, row: int, column: int) -> float:
    prefetch_float(floats, row, column)
    prefetch_int(ints, row, column)
    return floats[1, 2] + ints[1, 2]


@pytest.mark.parametrize(("row", "column"), [(1, 2), (0, 16), (-1, 0), (10**12, 10**12)])
def test_a_prefetch_changes_nothing_even_outside_the_grid(row, column):
    floats, ints = np.arange(6.0).reshape(2, 3), np.arange(6, dtype=np.int32).reshape(2, 3)
    assert sum_after_prefetching(floats, ints, row, column) == 10
