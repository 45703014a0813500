"""Builds a model's windows, service times and breaks."""

from collections.abc import Sequence
from itertools import chain
from math import inf
from typing import Any

import numpy as np

from ..audit import Rules
from ..native import FloatGrid, Ints, Table
from ..plugin.facts import RuleData
from ..problem import OPEN, Break, Place, Stop, Vehicle, Window
from .fleet import bounds
from .structs import NONE, BreakData, RichTimes, SoftWindow, StopData, StopTimes, VehicleType


def time_fields(rules: Rules, data: RuleData, fields: dict[str, Any]) -> dict[str, Any]:
    """Fill in the times of `stop_data`, and give the model's other fields about time."""
    problem, stops, read = data.problem, data.stops, fields["rules"]
    of_stops, of_vehicles = fields["stop_data"].column, fields["vehicle_types"].column
    hard = _all_bounds(list(map(_outer_window, stops)))
    of_stops("opens")[:], of_stops("closes")[:] = hard.T
    of_stops("service")[:] = [stop.service for stop in stops]
    times, rich = _rich_times(rules, data, fields)
    soft_windows = _soft_windows(stops, hard)
    may_be_late = np.count_nonzero(soft_windows.column("closes") < hard[:, 1])
    has_soft_times = (
        (read.read_late_stops and may_be_late)
        or soft_windows.column("early_cost").any()
        or soft_windows.column("late_cost").any()
        or np.isfinite(of_vehicles("soft_end")).any()
    )
    has_durations = (
        of_vehicles("time_cost").any()
        or np.isfinite(of_vehicles("max_duration")).any()
        or (not problem.waiting and (rich or hard[:, 0].any()))
        or read.read_duration
        or read.read_times
    )
    has_deadlines = np.isfinite(hard[:, 1]).any() or np.isfinite(of_vehicles("end_closes")).any()
    return {
        "soft_windows": soft_windows,
        "times": times,
        "rich_times": rich,
        "waiting": problem.waiting,
        "punctual": problem.max_late_stops is not None and problem.max_late_stops < may_be_late,
        "has_soft_times": bool(has_soft_times),
        "has_durations": bool(has_durations),
        "timed": bool(has_soft_times or has_durations or has_deadlines or rich),
    }


def longest_delay(stop_data: Table[StopData], soft_windows: Table[SoftWindow]) -> float:
    """About the longest earliness or lateness that is worth telling apart."""
    opens, closes, hard = soft_windows.column("opens"), soft_windows.column("closes"), stop_data.column
    margins = np.concatenate((opens - hard("opens"), hard("closes") - np.minimum(closes, 1e300)))
    relevant = np.concatenate((soft_windows.column("early_cost"), soft_windows.column("late_cost"))) > 0
    times = np.concatenate((opens, closes))
    horizon = float(np.abs(times[np.isfinite(times)]).max(initial=0.0)) or 100.0
    return float(np.minimum(margins[relevant], horizon).max(initial=0.0)) or horizon


def _outer_window(item: Stop | Break) -> Window:
    return (item.windows[0][0], item.windows[-1][1]) if item.windows else item.window


def _all_bounds(windows: list[Window]) -> FloatGrid:
    """A row of `bounds` for each window."""
    if windows.count(OPEN) == len(windows):
        return np.tile(bounds(OPEN), (len(windows), 1))
    return np.fromiter(chain.from_iterable(map(bounds, windows)), np.float64).reshape(-1, 2)


def _soft_windows(stops: Sequence[Stop], hard: FloatGrid) -> Table[SoftWindow]:
    table, soft = Table(SoftWindow, len(stops)), _all_bounds([stop.soft_window for stop in stops])
    table.column("opens")[:], table.column("closes")[:] = soft.T
    for key, applies in (("early_cost", soft[:, 0] > hard[:, 0]), ("late_cost", soft[:, 1] < hard[:, 1])):
        table.column(key)[applies] = [getattr(stops[number], key) for number in np.flatnonzero(applies).tolist()]
    return table


def _rich_times(rules: Rules, data: RuleData, fields: dict[str, Any]) -> tuple[RichTimes, bool]:
    """The tables for timing routes the long way, and whether that is needed. It also tightens `stop_data`."""
    fleet, vehicle_types = data.problem.vehicles, fields["vehicle_types"]
    has_breaks = any(vehicle.breaks for vehicle in fleet)
    used = has_breaks or fields["has_reloads"] or any(map(_has_rich_times, data.stops))
    stops = data.stops if used else ()
    windows: list[tuple[float, float]] = []
    table = Table(StopTimes, len(stops))
    for row, stop in zip(table, stops, strict=True):
        row.release, (row.first_window, row.last_window) = stop.release, _add_windows(windows, stop)
    spots = _spots(rules, [*stops, *(terms.home for terms in rules.fleet.values())] if used else [])
    table.column("spot")[:] = spots[: len(stops)]
    services, setups = _services(stops, fleet, vehicle_types)
    # A stop with a spot of its own always has its setup, which is then just more service.
    alone = np.bincount(spots)[spots[: len(stops)]] == 1
    services[:, alone] += setups[:, alone]
    setups[:, alone] = 0.0
    if used:
        fields["stop_data"].column("service")[:] = services.min(axis=0)
        fields["stop_data"].column("service")[fields["visit_count"] :] = vehicle_types.column("preparation").min()
    has_choices = has_breaks or len(windows) > len(stops)
    breaks, max_loads = _breaks(fleet, vehicle_types, windows, rules.dimensions)
    times = RichTimes(
        stops=table,
        windows=np.array(windows).reshape(-1, 2),
        services=services,
        setups=setups,
        origin_spots=np.where([each.open_start for each in fleet], NONE, spots[len(stops) :]) if used else spots,
        breaks=breaks,
        max_loads=max_loads,
        has_choices=has_choices,
        has_max_loads=np.isfinite(max_loads).any(),
    )
    if used:
        opens, closes = fields["stop_data"].column("opens"), fields["stop_data"].column("closes")
        opens[:] = np.maximum(opens, np.minimum(table.column("release"), closes))
    varies = setups.any() or (services != services[0]).any() or table.column("release").any()
    return times, bool(has_choices or varies or fields["has_reloads"])


def _has_rich_times(stop: Stop) -> bool:
    return bool(stop.windows or stop.release or stop.setup or stop.service_by_type or stop.setup_by_type)


def _add_windows(windows: list[tuple[float, float]], item: Stop | Break) -> tuple[int, int]:
    first = len(windows)
    windows += map(bounds, item.windows or [item.window])
    return first, len(windows) - 1


def _spots(rules: Rules, places: Sequence[Place]) -> Ints:
    numbers: dict[object, int] = {}
    keys = (rules.row(p) if rules.problem.matrices else (p.x, p.y, p.lat, p.lon) for p in places)
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int64)


def _services(
    stops: Sequence[Stop], fleet: Sequence[Vehicle], vehicle_types: Table[VehicleType]
) -> tuple[FloatGrid, FloatGrid]:
    named = {name for stop in stops for name in (*stop.service_by_type, *stop.setup_by_type)}
    rows: dict[str, int] = {}
    keys = (vehicle.type if vehicle.type in named else "" for vehicle in fleet)
    vehicle_types.column("service_row")[:] = [rows.setdefault(key or "", len(rows)) for key in keys]
    services = [[stop.service_by_type.get(name, stop.service) for stop in stops] for name in rows]
    setups = [[stop.setup_by_type.get(name, stop.setup) for stop in stops] for name in rows]
    return np.array(services, np.float64), np.array(setups, np.float64)


def _breaks(
    fleet: Sequence[Vehicle], vehicle_types: Table[VehicleType], windows: list[tuple[float, float]], dimensions: int
) -> tuple[Table[BreakData], FloatGrid]:
    """Each vehicle's breaks in the order that it takes them: as they open if any is required, else as they close."""
    table, count = Table(BreakData, sum(len(vehicle.breaks) for vehicle in fleet)), 0
    max_loads = np.full((len(table), dimensions), inf)
    for vehicle_type, vehicle in zip(vehicle_types, fleet, strict=True):
        vehicle_type.first_break, vehicle_type.last_break = count, count + len(vehicle.breaks)
        direction = 1 if any(each.required for each in vehicle.breaks) else -1
        firsts = [bounds((each.windows or [each.window])[0])[::direction] for each in vehicle.breaks]
        for position in sorted(range(len(firsts)), key=firsts.__getitem__):
            row, rest = table[count], vehicle.breaks[position]
            row.duration, row.position = rest.duration, position
            row.first_window, row.last_window = _add_windows(windows, rest)
            opens, closes = _outer_window(rest)
            row.excused_from = inf if rest.required else -inf if opens is None else opens + rest.duration
            row.excused_until = -inf if rest.required else inf if closes is None else closes
            max_loads[count], count = rest.max_load or inf, count + 1
    return table, max_loads
