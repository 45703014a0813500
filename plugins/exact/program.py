"""A mixed-integer linear program, built a column and a row at a time."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

# A sum of columns, each with its factor.
Sum = list[tuple[int, float]]


def scaled(terms: Iterable[tuple[int, float]], factor: float) -> Sum:
    return [(column, value * factor) for column, value in terms]


class Program:
    """Minimise the cost of columns that are never negative."""

    def __init__(self) -> None:
        self.costs: list[float] = []
        self.offset = 0.0
        self._uppers: list[float] = []
        self._whole: list[bool] = []
        self._rows: list[tuple[float, float]] = []
        self._starts = [0]
        self._columns: list[int] = []
        self._values: list[float] = []

    def amount(self, upper: float = math.inf, cost: float = 0.0, whole: bool = False) -> int:
        """Add a column."""
        self.costs.append(cost)
        self._uppers.append(upper)
        self._whole.append(whole)
        return len(self.costs) - 1

    def choice(self, cost: float = 0.0) -> int:
        """Add a column that is 0 or 1."""
        return self.amount(1.0, cost, whole=True)

    def charge(self, terms: Sum, price: float) -> None:
        for column, value in terms:
            self.costs[column] += price * value

    def bound(self, terms: Sum, lower: float = -math.inf, upper: float = math.inf) -> None:
        """Add a row."""
        merged: dict[int, float] = {}
        for column, value in terms:
            merged[column] = merged.get(column, 0.0) + value
        self._columns += merged
        self._values += merged.values()
        self._starts.append(len(self._columns))
        self._rows.append((lower, upper))

    def at_most(self, left: Sum, right: Sum) -> None:
        self.bound(left + scaled(right, -1), upper=0.0)

    def equal(self, left: Sum, right: Sum) -> None:
        self.bound(left + scaled(right, -1), 0.0, 0.0)

    def arrays(self) -> dict[str, Any]:
        """The program in the solver's terms: its matrix is row-wise."""
        return {
            "costs": np.array(self.costs),
            "offset": self.offset,
            "uppers": np.array(self._uppers),
            "whole": np.array(self._whole, np.int32),
            "rows": np.array(self._rows).reshape(-1, 2).T.copy(),
            "starts": np.array(self._starts, np.int32),
            "columns": np.array(self._columns, np.int32),
            "values": np.array(self._values),
        }
