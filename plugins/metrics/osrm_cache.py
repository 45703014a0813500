"""OSRM's answers on disk, by pair of points, so that tomorrow only the new places are asked for."""

import os
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from ...core import RouteloomWarning

# The layout's version is in the name, so that another version of Routeloom simply has another cache.
FILE = "osrm-1.sqlite"
FAR_FROM_ROAD_METRES = 1000
_LEG = np.dtype([("point", "<i8"), ("metres", "<f8"), ("seconds", "<f8")])
_SCHEMA = """
    CREATE TABLE IF NOT EXISTS legs (service TEXT, origin INTEGER, stored REAL, offset_metres REAL, legs BLOB);
    CREATE INDEX IF NOT EXISTS by_origin ON legs (service, origin);
"""


@frozen(eq=False)
class Known:
    """Matrices over sorted `points`, with NaN where nothing is known yet. `offsets` are the metres to a road."""

    points: NDArray[np.int64]
    metres: NDArray[np.float64]
    seconds: NDArray[np.float64]
    offsets: NDArray[np.float64]

    @property
    def keys(self) -> NDArray[np.int64]:
        """A number for each point, in rising order."""
        return self.points[:, 0] * 10**9 + self.points[:, 1]

    def drop(self, chosen: NDArray[np.bool_]) -> None:
        """Make every leg from or to the chosen points unknown."""
        for matrix in (self.metres, self.seconds):
            matrix[chosen], matrix[:, chosen] = np.nan, np.nan
            np.fill_diagonal(matrix, 0)


class Cache:
    """A cache that fails is given up with a warning: the answers can be had without it."""

    def __init__(self, service: str, days: float, *, enabled: bool) -> None:
        import sqlite3

        from platformdirs import user_cache_path

        self._service, self._oldest = service, time.time() - days * 86_400
        self._file = Path(os.environ.get("ROUTELOOM_CACHE_DIR") or user_cache_path("routeloom")) / FILE
        self._database: Any = None
        if enabled:
            with self._guarded():
                self._file.parent.mkdir(parents=True, exist_ok=True)
                # It tells where the customers are.
                self._file.touch(mode=0o600)
                self._database = sqlite3.connect(self._file, timeout=10)
                self._database.executescript(f"PRAGMA synchronous = NORMAL; {_SCHEMA}")
                with self._database:
                    self._database.execute("DELETE FROM legs WHERE service = ? AND stored < ?", (service, self._oldest))

    def load(self, points: NDArray[np.int64]) -> Known:
        unknown = np.full((len(points), len(points)), np.nan)
        known = Known(points, unknown, unknown.copy(), np.full(len(points), np.nan))
        keys = known.keys
        query = "SELECT offset_metres, legs FROM legs WHERE service = ? AND origin = ? ORDER BY stored"
        with self._guarded():
            for row, origin in enumerate(keys.tolist() if self._database else ()):
                if stored := self._database.execute(query, (self._service, origin)).fetchall():
                    legs = np.frombuffer(b"".join(blob for _, blob in stored), _LEG)
                    columns = np.searchsorted(keys, legs["point"]).clip(max=len(keys) - 1)
                    wanted = keys[columns] == legs["point"]
                    known.metres[row, columns[wanted]] = legs["metres"][wanted]
                    known.seconds[row, columns[wanted]] = legs["seconds"][wanted]
                    known.offsets[row] = np.nan if stored[-1][0] is None else stored[-1][0]
        # A place far from every road may lie off a map that has been corrected since.
        known.drop(known.offsets > FAR_FROM_ROAD_METRES)
        return known

    def forget(self, known: Known) -> None:
        """Drop all that this server has answered, from `known` and from the disk."""
        known.drop(np.ones(len(known.points), bool))
        known.offsets[:] = np.nan
        if self._database is not None:
            with self._guarded(), self._database:
                self._database.execute("DELETE FROM legs WHERE service = ?", (self._service,))

    def store(self, known: Known, sources: NDArray[np.intp], destinations: NDArray[np.intp]) -> None:
        if self._database is None:
            return
        keys, cells, now = known.keys, np.ix_(sources, destinations), time.time()
        legs = np.empty((len(sources), len(destinations)), _LEG)
        legs["point"], legs["metres"], legs["seconds"] = keys[destinations], known.metres[cells], known.seconds[cells]
        rows = [
            (self._service, int(keys[source]), now, float(known.offsets[source]), row.tobytes())
            for source, row in zip(sources, legs, strict=True)
        ]
        # The run may end before a far destination has a row of its own to mark it.
        far = destinations[known.offsets[destinations] > FAR_FROM_ROAD_METRES]
        rows += [(self._service, int(keys[point]), now, float(known.offsets[point]), b"") for point in far]
        with self._guarded(), self._database:
            self._database.executemany("INSERT INTO legs VALUES (?, ?, ?, ?, ?)", rows)

    def close(self) -> None:
        if self._database is not None:
            self._database.close()
            self._database = None

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        import sqlite3

        try:
            yield
        except (OSError, sqlite3.Error, ValueError, TypeError) as error:
            self.close()
            message = f"the cache {self._file} cannot be used ({error}). It is safe to delete."
            warnings.warn(message, RouteloomWarning, stacklevel=2)
