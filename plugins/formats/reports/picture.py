"""The routes as a PNG or SVG picture."""

import io
import math
import re
import threading
import warnings
from importlib.util import find_spec
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from attrs import frozen

from ....core import InputError, RouteloomWarning
from . import roadways
from .briefing import Briefing, drawn_points
from .tours import Tour, excess
from .units import counted, with_unit
from .writer import BriefingWriter

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

INK, ALARM, FAINT, REST = "#1c2430", "#c81e1e", "#7a8494", "#7fd0a4"
STREETS = {"river": ("#b5d3ea", 1.2), "street": ("#d9dde3", 0.6), "main": ("#c9cfd8", 1), "major": ("#c9cfd8", 1.6)}
LEGEND_ROUTES = 24
NUMBERED_STOPS = 80
# A dollar sign in a name is no formula, and the same plan gives the same file.
STYLE: dict[Any, Any] = {"text.parse_math": False, "text.usetex": False, "svg.hashsalt": "routeloom"}
# matplotlib's settings and font cache are shared by all threads.
_drawing = threading.Lock()


@frozen
class Picture(BriefingWriter):
    """A map of the routes, one panel per period; a bar per route if the places have no coordinates."""

    name = "picture"
    endings = (".png", ".svg")

    def check(self) -> None:
        if find_spec("matplotlib") is None:
            raise InputError('pictures need matplotlib: install Routeloom with its "plots" extra.')

    def present(self, briefing: Briefing, ending: str) -> bytes:
        import matplotlib

        file = io.BytesIO()
        style: Any = STYLE | {"svg.fonttype": "none"}
        with _drawing, matplotlib.rc_context(style), warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            undated = {"Date": None} if ending == ".svg" else {}
            _figure(briefing).savefig(file, format=ending[1:], dpi=150, metadata=undated)
        if ending == ".png" and any("missing from" in str(warning.message) for warning in caught):
            message = "matplotlib's font lacks some letters of the names; an SVG picture shows them all."
            warnings.warn(message, RouteloomWarning, stacklevel=2)
        return file.getvalue()


def _figure(briefing: Briefing) -> "Figure":
    from matplotlib.figure import Figure

    periods = briefing.problem.periods
    across = math.ceil(math.sqrt(len(periods)))
    down = math.ceil(len(periods) / across)
    width = min(9.0, 24 / across, 4 + 5 / across)
    figure = Figure(figsize=(width * across, 0.8 * width * down + 0.5), layout="constrained")
    totals = f"{counted(len(briefing.tours), 'route')}, cost {briefing.plan.cost:,.2f}"
    figure.suptitle(f"{_label(briefing.title, 60)}: {totals}\n{briefing.verdict}", color=INK)
    points, streets = drawn_points(briefing.problem), roadways.streets(briefing.problem)
    for index, period in enumerate(periods, 1):
        axes = figure.add_subplot(down, across, index)
        axes.set_title(_label(period or ""), fontsize=10)
        axes.tick_params(labelsize=8, colors=FAINT)
        axes.spines[:].set_color("#d5dae2")
        tours = [tour for tour in briefing.tours if tour.route.period == period]
        if points:
            _draw_map(axes, briefing, tours, period, points)
        else:
            _draw_bars(axes, briefing, tours)
        if streets:
            _draw_streets(axes, streets, roadways.credit(briefing.problem))
    return figure


def _draw_map(
    axes: "Axes", briefing: Briefing, tours: list[Tour], period: str | None, points: dict[int, tuple[float, float]]
) -> None:
    def columns(places: Any) -> tuple[list[float], list[float]]:
        found = [points[id(place)] for place in places if id(place) in points]
        return [x for x, _ in found], [y for _, y in found]

    def way(tour: Tour, places: Any) -> tuple[list[float], list[float]]:
        if not (legs := roadways.legs(briefing.problem, tour, list(filter(None, places)))):
            return columns(places)
        return [x for leg in legs for x, _ in leg], [y for leg in legs for _, y in leg]

    visits = sum(len(tour.calls) for tour in tours)
    numbered = visits <= NUMBERED_STOPS
    size = 11 if numbered else max(1, min(5, 110 / math.sqrt(visits)))
    legend = []
    for tour in tours:
        stops = [call.stop for call in tour.calls]
        ends = [tour.home, *(trip.depot for trip in tour.trips[1:]), tour.finish]
        for trip, (origin, end) in zip(tour.trips, pairwise(ends), strict=True):
            served = [call.stop for call in trip.calls]
            line = axes.plot(*way(tour, served), color=tour.colour, linewidth=min(1.5, size / 3))[0]
            # Drawn faintly, the legs to and from a depot do not bury the rest.
            for leg in ([origin, *served[:1]], [*served[-1:], end]):
                axes.plot(
                    *way(tour, leg), color=tour.colour, linewidth=min(1, size / 6), alpha=0.7 if numbered else 0.3
                )
        for collects, shape, scale in ((False, "o", 1), (True, "D", 0.9)):
            marked = columns(call.stop for call in tour.calls if call.task.collects == collects)
            axes.plot(*marked, shape, color=tour.colour, markersize=scale * size, markeredgewidth=0, zorder=3)
        for order, stop in enumerate(stops if numbered else [], 1):
            if at := points.get(id(stop)):
                axes.text(*at, str(order), color="white", fontsize=6.5, ha="center", va="center_baseline", zorder=4)
        if len(tours) <= LEGEND_ROUTES:
            legend.append((line, _label(tour.name)))
    if any(call.task.collects for tour in tours for call in tour.calls):
        legend.append((axes.plot([], [], "D", color=FAINT)[0], "pickup"))
    depots = axes.plot(*columns(briefing.problem.depots), "s", color=INK, markersize=9, markeredgecolor="w", zorder=5)
    legend.append((depots[0], "depot"))
    for required, shade, label in ((True, ALARM, "not served"), (False, FAINT, "skipped")):
        if stops := [o.stop for o in briefing.omissions if o.stop.period == period and o.required == required]:
            legend.append((axes.plot(*columns(stops), "x", color=shade, markeredgewidth=2, zorder=5)[0], label))
    handles, labels = zip(*legend, strict=True)
    axes.legend(handles, labels, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=8)
    latitude = sum(y for _, y in points.values()) / len(points) if briefing.problem.geographic else 0
    axes.set_aspect(1 / max(0.05, math.cos(math.radians(latitude))), adjustable="datalim")
    axes.ticklabel_format(useOffset=False)


def _draw_streets(axes: "Axes", streets: dict[str, Any], credit: str) -> None:
    from matplotlib.collections import LineCollection

    for kind, (shade, width) in STREETS.items():
        lines = [np.reshape(it[1:], (-1, 2)).cumsum(axis=0) / streets["scale"] for it in streets["lines"].get(kind, ())]
        axes.add_collection(LineCollection(lines, colors=shade, linewidths=width, zorder=1), autolim=False)
    axes.text(0.995, 0.005, credit, transform=axes.transAxes, ha="right", va="bottom", fontsize=7, color=INK)


def _draw_bars(axes: "Axes", briefing: Briefing, tours: list[Tour]) -> None:
    units = briefing.units
    for row, tour in enumerate(tours):
        route = tour.route
        if not units.timed:
            axes.barh(row, route.distance, height=0.5, color=tour.colour)
            continue
        axes.plot([route.start, route.end], [row, row], color=tour.colour, linewidth=1)
        services = [(call.visit.start, call.leaves - call.visit.start) for call in tour.calls]
        axes.broken_barh(services, (row - 0.2, 0.4), color=tour.colour, linewidth=0.8)
        for kind, shade in (("reload", INK), ("break", REST)):
            spans = [(it.starts or 0, excess(it.leaves, it.starts)) for it in tour.halts if it.kind == kind]
            axes.broken_barh(spans, (row - 0.3, 0.6), color=shade, linewidth=0.8)
    if len(tours) <= 2 * LEGEND_ROUTES:
        axes.set_yticks(range(len(tours)), [_label(tour.name) for tour in tours], color=INK)
    axes.set_ylim(max(len(tours), 4), -1)
    axes.set_xlabel("Time" if units.timed else with_unit("Distance", units.distance), color=FAINT)
    if units.timed:
        axes.xaxis.set_major_formatter(lambda value, _: units.time(value))


def _label(text: str, limit: int = 28) -> str:
    """On one line, short, and free of the characters that XML forbids."""
    plain = re.sub(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", text)
    return plain if len(plain) <= limit else plain[: limit - 1] + "…"
