"""Times in solving mode: the earliest finish, the latest departure that keeps it, and then everything without delay.

Every break is taken, in the order of their windows. Dynamic programming chooses the leg of each.
"""

from collections.abc import Sequence
from math import inf

from .request import TICKS, Break, Step, Task, Window
from .soft_timing import least_violating
from .tour import Schedule, Tour


def on_time(tour: Tour) -> Schedule | None:
    """A schedule that keeps every window, if there is one."""
    finish = _earliest_finish(tour)
    if finish > TICKS * tour.vehicle.window[1]:
        return None
    departure, rests = _latest_departure(tour, finish)
    work: list[Task | Break] = []
    begins: list[float] = []
    now = departure
    for index, (leg, breaks) in enumerate(zip(tour.legs, rests, strict=True)):
        starts, now = _drive(now, leg.ticks, breaks)
        work, begins = [*work, *breaks, *tour.tasks[index : index + 1]], begins + starts
        if index < len(tour.tasks):
            begins.append(_first_moment(tour.tasks[index].windows, now))
            now = begins[-1] + tour.dwell(index)
    # Fractions of a second round into the driving time in a way that depends on the schedule. Given a choice of
    # windows, plan mode may choose others, and would then name another cost for the same route.
    if tour.vehicle.pace % TICKS and any(len(each.windows) > 1 for each in work):
        return least_violating(tour, [Step(each) for each in (None, *work, None)])
    return Schedule(work, list(map(int, begins)), int(departure))


def _first_moment(windows: Sequence[Window], time: float) -> float:
    return next((max(time, TICKS * opens) for opens, closes in windows if time <= TICKS * closes), inf)


def _last_moment(windows: Sequence[Window], time: float) -> float:
    return next((min(time, TICKS * closes) for opens, closes in reversed(windows) if time >= TICKS * opens), -inf)


def _drive(departure: float, ticks: int, breaks: Sequence[Break]) -> tuple[list[float], float]:
    """When the breaks of a leg begin, and when the vehicle has both arrived and rested."""
    starts, free, arrival = [], departure, departure + ticks
    for rest in breaks:
        starts.append(_first_moment(rest.windows, free))
        free, arrival = starts[-1] + TICKS * rest.service, arrival + TICKS * rest.service
    return starts, max(arrival, free)


def _drive_back(deadline: float, ticks: int, breaks: Sequence[Break]) -> float:
    """The latest departure from which a leg and its breaks are over by the deadline."""
    resting, departure = deadline, deadline - ticks
    for rest in reversed(breaks):
        resting = _last_moment(rest.windows, resting - TICKS * rest.service)
        departure -= TICKS * rest.service
    return min(departure, resting)


def _choices(tour: Tour, leg: int) -> list[tuple[int, int]]:
    """The slices of the vehicle's breaks that its load allows on a leg."""
    breaks, found = tour.vehicle.breaks, []
    for first in range(len(breaks) + 1):
        for last in range(first, len(breaks) + 1):
            if last > first and not tour.may_rest(breaks[last - 1], leg):
                break
            found.append((first, last))
    return found


def _earliest_finish(tour: Tour) -> float:
    breaks = tour.vehicle.breaks
    # The earliest time by the number of breaks taken.
    times = [TICKS * tour.vehicle.window[0], *[inf] * len(breaks)]
    for index, leg in enumerate(tour.legs):
        departures, times = times, [inf] * len(times)
        for first, last in _choices(tour, index):
            times[last] = min(times[last], _drive(departures[first], leg.ticks, breaks[first:last])[1])
        if index < len(tour.tasks):
            times = [_first_moment(tour.tasks[index].windows, time) + tour.dwell(index) for time in times]
    return times[-1]


def _latest_departure(tour: Tour, finish: float) -> tuple[float, list[Sequence[Break]]]:
    """With the breaks of each leg that allow it. Of equal choices, it takes the one with the later breaks."""
    breaks = tour.vehicle.breaks
    times, chosen = [*[-inf] * len(breaks), finish], []
    for index in reversed(range(len(tour.legs))):
        if index < len(tour.tasks):
            times = [_last_moment(tour.tasks[index].windows, time - tour.dwell(index)) for time in times]
        deadlines, times, lasts = times, [-inf] * len(times), [0] * len(times)
        for first, last in _choices(tour, index):
            if (time := _drive_back(deadlines[last], tour.legs[index].ticks, breaks[first:last])) > times[first]:
                times[first], lasts[first] = time, last
        chosen.append(lasts)
    rests: list[Sequence[Break]] = []
    taken = 0
    for lasts in reversed(chosen):
        rests.append(breaks[taken : lasts[taken]])
        taken = lasts[taken]
    return times[0], rests
