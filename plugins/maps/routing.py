"""OSRM within this process: preparing a map's roads, and asking for tables and shapes."""

import atexit
import subprocess
import sys
from collections.abc import Sequence
from functools import lru_cache
from importlib.metadata import version
from pathlib import Path

import numpy as np
import osrm
from numpy.typing import NDArray

from ...core import InputError, RoadProgress
from .geometry import Point
from .store import MapFile, damaged

Floats = NDArray[np.float64]
BASE = "roads.osrm"
# A table is asked for in bands of rows, which bounds its memory and lets progress show.
CELLS_AT_ONCE = 2_000_000
# What OSRM's tools log as they begin each long stage, in order.
_STAGES = (
    "Parse ways and nodes",
    "Parsing finished",
    "extraction finished",
    "Computing strictly connected components",
    "Loading edge-expanded graph",
    "graph renumbered",
    "Contracted graph has",
)


def network_of(file: MapFile, mode: str, progress: RoadProgress) -> Path:
    """The folder of the contraction hierarchy for one mode of travel, made if need be."""

    def make(folder: Path) -> None:
        profile = Path(osrm.__file__).parent / "share" / "profiles" / f"{mode}.lua"
        progress(0, len(_STAGES))
        _run(file, mode, progress, "extract", "--profile", profile, "--output", folder / BASE, file.path)
        _run(file, mode, progress, "contract", folder / BASE)

    # OSRM reads only the files of its own version.
    return file.made(f"{mode}-osrm-{version('osrm-bindings')}", make)


def _run(file: MapFile, mode: str, progress: RoadProgress, tool: str, *arguments: str | Path) -> None:
    command = [
        sys.executable,
        "-P",
        "-m",
        "osrm",
        tool,
        *(_quoted(it) if isinstance(it, Path) else it for it in arguments),
    ]
    complaint, reached = "", 0
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace"
    ) as process:
        for line in process.stdout or ():
            if "[error]" in line or "what():" in line:
                complaint = line.rpartition("[error]")[2].replace("\x1b[0m", "").strip()
            if (stage := next((at for at, words in enumerate(_STAGES, 1) if words in line), 0)) > reached:
                progress(reached := stage, len(_STAGES))
    if "no edges remaining" in complaint:
        raise InputError(f'{file.name}: the map has no roads for the mode "{mode}".')
    if process.returncode:
        cause = complaint or f"it ended with the code {process.returncode}. A large map may need more memory"
        raise InputError(f"{file.name}: OSRM could not prepare the map: {cause.rstrip('.')}.")


def _quoted(path: Path) -> str:
    """OSRM's tools read a path as C++ streams do: up to the first space, unless it is in quotes."""
    return '"{}"'.format(str(path).replace("\\", "\\\\").replace('"', '\\"'))


@lru_cache(3)
def _engine(network: Path) -> osrm.OSRM:
    try:
        return osrm.OSRM(storage_config=str(network / BASE), algorithm="CH", use_shared_memory=False)
    except RuntimeError as error:
        raise damaged(network, error) from None


# The bindings print a page of complaints about any engine that is still alive when Python ends.
atexit.register(_engine.cache_clear)


def table(network: Path, points: Sequence[Point], progress: RoadProgress) -> tuple[Floats, Floats, Floats]:
    """Metres and seconds between the points, infinite where there is no road; and each one's metres to a road."""
    distinct, position = np.unique(np.array(points), axis=0, return_inverse=True)
    count = len(distinct)
    # OSRM wants two points at least.
    coordinates = list(map(tuple, distinct.tolist())) * (2 if count == 1 else 1)
    metres, seconds, offsets = np.empty((count, count)), np.empty((count, count)), np.empty(count)
    band = max(1, CELLS_AT_ONCE // count)
    for first in range(0, count, band):
        progress(first, count)
        rows = list(range(first, min(first + band, count)))
        request = osrm.TableParameters(
            coordinates=coordinates,
            sources=rows,
            destinations=list(range(count)),
            annotations=["distance", "duration"],
            generate_hints=False,
        )
        answer = _engine(network).Table(request)
        for matrix, key in ((metres, "distances"), (seconds, "durations")):
            cells = np.array([list(row) for row in answer[key]], dtype=np.float64)
            # Two points on one stretch of road can come out a hair below zero.
            matrix[rows] = np.where(np.isnan(cells), np.inf, np.maximum(cells, 0))
            matrix[rows, rows] = 0
        offsets[rows] = [source["distance"] for source in answer["sources"]]
    progress(count, count)
    position = position.ravel()
    return metres[np.ix_(position, position)], seconds[np.ix_(position, position)], offsets[position]


# A search that is being watched asks for much the same legs again and again.
@lru_cache(5000)
def shape(network: Path, start: Point, end: Point) -> tuple[Point, ...]:
    # The table lets a vehicle leave a stop in either direction, and so must the shape.
    request = osrm.RouteParameters(
        coordinates=[start, end], geometries="geojson", overview="full", continue_straight=False
    )
    try:
        answer = _engine(network).Route(request)
    except RuntimeError as error:
        if "NoRoute" in str(error):
            return ()
        raise
    return tuple((point[0], point[1]) for point in answer["routes"][0]["geometry"]["coordinates"])
