"""Reading a problem as the command line's flags ask."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import attrs
from attrs import frozen

from ..core import ColumnUse, Problem, Roads, Source, read_described, registry_with
from .console import counted, note
from .progress import Bar
from .read_flags import ReadFlags


@frozen
class Loaded:
    """A problem, and the files it came from."""

    problem: Problem
    files: tuple[Path, ...]


def load_problem(path: str, reading: ReadFlags, plugins: Sequence[object]) -> Loaded:
    """Read a problem, and say what was found."""
    options = reading.options()
    source = Source.of(path)
    files = [Path(file) for file in (path, reading.distances, reading.durations, reading.map) if file]

    def open_member(name: str, load: Callable[[], Source]) -> Source:
        files.append(Path(path, name))
        return load()

    if source.files is not None:
        members = {name: partial(open_member, name, load) for name, load in source.files.items()}
        source = attrs.evolve(source, files=members)
    if "roads" in options:
        options["roads"] = prepared_roads(options["roads"], plugins)
    with Bar("Finding addresses and roads" if "geocoder" in options else "Fetching roads") as bar:
        if options.keys() & {"roads", "geocoder"}:
            unit = "" if "geocoder" in options else " requests"
            options["progress"] = lambda done, total: bar.show(done / max(total, 1), f"{done:,} of {total:,}{unit}")
        described = read_described(source, plugins=plugins, **options)
    note(f"{path}: {_size(described.problem)}; {described}.")
    if described.columns:
        note(_columns(described.columns))
    if described.credit:
        note(f"The positions of addresses are {described.credit}.")
    return Loaded(described.problem, tuple(files))


def prepared_roads(spec: Any, plugins: Sequence[object]) -> Roads:
    """A source of roads, with the work that it does only once behind it."""
    source, begun = registry_with(plugins).build(Roads, spec), False
    with Bar("Preparing the map") as bar:

        def show(done: int, total: int) -> None:
            nonlocal begun
            if not begun:
                note("Preparing the map. The result is kept, so later runs start at once.")
            begun = True
            bar.show(done / max(total, 1), f"{done / max(total, 1):.0%}")

        source.prepare(show)
    return source


def _columns(uses: Sequence[ColumnUse]) -> str:
    """What each column was taken for, in one line. Those only carried through have had their warning."""
    tables: dict[str, list[str]] = {}
    for use in uses:
        if use.meaning != "data":
            same = use.title.casefold() == use.meaning.casefold()
            tables.setdefault(use.table, []).append(use.title if same else f'"{use.title}" as {use.meaning}')
    return "Columns of " + "; of ".join(f"{table}: {', '.join(told)}" for table, told in tables.items()) + "."


def _size(problem: Problem) -> str:
    counts = [vehicle.count for vehicle in problem.vehicles]
    limited = [count for count in counts if isinstance(count, int)]
    parts = [
        counted(len(problem.stops), "stop"),
        counted(len(problem.depots), "depot"),
        counted(sum(limited), "vehicle") if limited == counts else "unlimited vehicles",
    ]
    if problem.shipments:
        parts.insert(1, counted(len(problem.shipments), "shipment"))
    if len(problem.periods) > 1:
        parts.append(counted(len(problem.periods), "period"))
    hours = [*(vehicle.shift for vehicle in problem.vehicles), *(it.window for it in (*problem.depots, *problem.stops))]
    hours += [window for stop in problem.stops for window in stop.windows]
    driven = any(vehicle.speed for vehicle in problem.vehicles)
    if problem.geographic and driven and all(opens is None for opens, _ in hours):
        parts.append("times counted from 00:00")
    return ", ".join(parts)
