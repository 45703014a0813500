"""Data frames of pandas and Polars, known by their methods so that neither need be installed."""

from collections.abc import Iterable, Mapping
from functools import cache, partial
from typing import Any

import numpy as np
from attrs import frozen

from ....core import InputError
from .grid import Grid, Sheets, brief, check_size


@frozen(eq=False)
class FrameGrid(Grid):
    """Its rows are named by their position from 0, as `iloc` counts them."""

    def row_name(self, row: int, label: str = "") -> str:
        return f"{self.title}, row {row - 1}{f' ({brief(label)})' if label else ''}" if row else self.title

    def cell_name(self, row: int, column: int, label: str = "", heading: str = "") -> str:
        return f"{self.row_name(row, label)}, column {brief(str(self.rows[0][column]))}"


def is_frame(value: Any) -> bool:
    kind = type(value)
    return hasattr(kind, "itertuples") or hasattr(kind, "iter_rows") or hasattr(kind, "collect_schema")


def holds_frames(value: Any) -> bool:
    return is_frame(value) or (isinstance(value, Mapping) and any(map(is_frame, value.values())))


def open_frames(value: Any) -> Sheets:
    tables = {"stops": value} if is_frame(value) else value
    return {str(name): cache(partial(_grid, str(name), table)) for name, table in tables.items()}


def _grid(name: str, table: Any) -> Grid:
    if hasattr(type(table), "collect"):
        table = table.collect()
    if hasattr(table, "shape") and len(table.shape) == 2:
        check_size(table.shape[0], table.shape[0] * table.shape[1])
    if isinstance(table, np.ndarray) and table.ndim == 2:
        return Grid(name, [list(map(_cell, row)) for row in table.tolist()], usually_point=True)
    return FrameGrid(name, [list(map(_cell, row)) for row in _rows(name, table)], usually_point=True)


def _rows(name: str, table: Any) -> Iterable[Iterable[Any]]:
    if hasattr(type(table), "itertuples"):
        return _pandas_rows(name, table)
    if is_frame(table):
        return [table.columns, *table.iter_rows()]
    if isinstance(table, Mapping):
        return [("key", "value"), *table.items()] if name == "settings" else [table.keys(), table.values()]
    if isinstance(table, list | tuple) and all(isinstance(item, Mapping) for item in table):
        titles = list(dict.fromkeys(title for item in table for title in item))
        return [titles, *([item.get(title) for title in titles] for item in table)]
    raise InputError(f"{name}: expected a data frame or a list of mappings, got a {type(table).__name__}.")


def _pandas_rows(name: str, frame: Any) -> Iterable[Iterable[Any]]:
    titles = list(frame.columns)
    named = [level for level in frame.index.names if level is not None]
    if name.startswith(("distance", "duration")) and set(frame.index) == set(titles):
        if list(frame.index) == titles == list(range(len(titles))):
            return frame.itertuples(index=False, name=None)  # type: ignore[no-any-return]
        return [["", *titles], *frame.itertuples(name=None)]
    if named and not set(named) & set(titles):
        frame = frame.reset_index(level=named)
    elif frame.index.dtype.kind == "O" and frame.index.nlevels == 1 and "id" not in map(str.lower, map(str, titles)):
        frame = frame.rename_axis("id").reset_index()
    return [frame.columns, *frame.itertuples(index=False, name=None)]


def _cell(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if value is None or type(value).__name__ in ("NAType", "NaTType") or (isinstance(value, float) and value != value):
        return ""
    return value
