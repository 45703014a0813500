"""Times in plan mode: the least earliness and lateness in all, then the shortest route, then the earliest starts.

VROOM solves a mixed-integer program for this. Here it is dynamic programming over *shifts*. A step's shift is its time
less all the driving and work before it, so shifts never fall along a route, and a rise is a wait. A break's own leg
does not count as before it, so its shift may exceed the next task's by as much as that leg. Some best schedule has
every shift at a bound of some step, which leaves few to try.

A price is a complex number, since numpy ranks those by their real part first: the violations, and then the waiting.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core import InputError
from .request import ALWAYS, TICKS, Break, Step, Task, Window
from .tour import Schedule, Tour

Shifts = NDArray[np.float64]
Prices = NDArray[np.complex128]
MAX_PRICES = 20_000_000
PRICES_AT_ONCE = 1_000_000


class _Event(NamedTuple):
    """A step's windows and its forced times, as shifts, and the ticks that turn a shift into a time."""

    opens: Shifts
    closes: Shifts
    after: float
    before: float
    offset: int

    def bounds(self) -> Shifts:
        return np.concatenate((self.opens, self.closes, (self.after, self.before)))

    def prices(self, shifts: Shifts) -> Prices:
        following = np.searchsorted(self.closes, shifts)
        early = np.maximum(np.append(self.opens, np.inf)[following] - shifts, 0)
        late = shifts - np.append(-np.inf, self.closes)[following]
        return np.where((self.after <= shifts) & (shifts <= self.before), np.minimum(early, late), np.inf) + 0j


class _Stage(NamedTuple):
    """A leg, the breaks on it, and the task or end that it leads to."""

    ticks: int
    breaks: list[_Event]
    goal: _Event


def least_violating(tour: Tour, steps: Sequence[Step]) -> Schedule | None:
    """The best times for these steps, from a start to an end. `None` if their forced times cannot all hold.

    VROOM tries only some schedules. So as to name the same violations this does too, unless another schedule has
    none, or is the only way to keep the forced times.
    """
    start, stages = _stages(tour, steps)
    if (size := len(stages) * sum(len(event.bounds()) for event in _events(start, stages)) // 2) > MAX_PRICES:
        raise InputError(f"vehicle {tour.vehicle.id}: its steps have too many windows to be timed ({size:,} choices).")
    after, before = _departures_tried(tour, steps, _events(start, stages), stages[0])
    best = _best_times(start._replace(after=after, before=before), list(map(_driven_after_breaks, stages)))
    if best is None or best[0]:
        free = _best_times(start, stages)
        best = free if best is None or (free is not None and not free[0]) else best
    if best is None:
        return None
    departure, *begins, _ = map(int, best[1])
    return Schedule([step.work for step in steps if step.work is not None], begins, departure)


def _events(start: _Event, stages: Sequence[_Stage]) -> list[_Event]:
    return [start, *(event for stage in stages for event in (*stage.breaks, stage.goal))]


def _driven_after_breaks(stage: _Stage) -> _Stage:
    """VROOM leaves time for a whole leg after the earliest time that is forced on a break."""
    after = max(event.after for event in (*stage.breaks, stage.goal))
    return stage._replace(goal=stage.goal._replace(after=after))


def _departures_tried(
    tour: Tour, steps: Sequence[Step], events: Sequence[_Event], first: _Stage
) -> tuple[float, float]:
    """The earliest and the latest departure that VROOM considers."""
    # It leaves time for the whole first leg before a break on it that is forced.
    before = min([events[0].before, *(rest.before - first.ticks for rest in first.breaks)])
    windows = [step.work.windows[0] if step.work else tour.vehicle.window for step in steps]
    opens = np.array([np.nan if window == ALWAYS else TICKS * window[0] for window in windows[:-1]])
    if np.isnan(opens).all() or steps[0].after is not None:
        return events[0].after, before
    # It goes back from the first opening, one step at a time, until the earliness alone outweighs a simple schedule.
    horizon, offsets = float(np.nanmin(opens)), np.array([event.offset for event in events])
    shift = min([opens[0] if tour.vehicle.window != ALWAYS else horizon, *(event.before for event in events)])
    simple = 0.0
    for event in events:
        shift = max(shift, event.after)
        simple += event._replace(before=np.inf).prices(np.array([shift]))[0].real
    for reached, margin in enumerate(offsets):
        if margin > horizon:
            return horizon, before
        if np.nansum((opens - horizon + margin - offsets[:-1])[: reached + 1]) > simple:
            break
    return horizon - margin, before


def _best_times(start: _Event, stages: Sequence[_Stage]) -> tuple[float, list[float]] | None:
    """The ticks of violation, and the time of each step."""
    bounds = [start.bounds(), *(stage.goal.bounds() for stage in stages)]
    bounds += [rest.bounds() - back for stage in stages for rest in stage.breaks for back in (0, stage.ticks)]
    shifts = _distinct(bounds)
    tables = [start.prices(shifts) - 1j * shifts]
    for stage in stages:
        tables.append(_reach(tables[-1], shifts, stage) + stage.goal.prices(shifts))
    at = int(np.argmin(tables[-1] + 1j * shifts))
    if not np.isfinite(violation := tables[-1][at].real):
        return None
    times: list[float] = []
    for stage, table in zip(reversed(stages), reversed(tables[:-1]), strict=True):
        times.append(shifts[at] + stage.goal.offset)
        at, rests = _step_back(table[: at + 1], shifts[: at + 1], stage)
        times += reversed(rests)
    return violation, [shifts[at], *reversed(times)]


def _stages(tour: Tour, steps: Sequence[Step]) -> tuple[_Event, list[_Stage]]:
    def event(step: Step, windows: Sequence[Window], offset: int) -> _Event:
        opens, closes = TICKS * np.array(windows, np.float64).T - offset
        return _Event(opens, closes, TICKS * (step.after or 0) - offset, TICKS * step.before - offset, offset)

    opens, closes = tour.vehicle.window
    stages: list[_Stage] = []
    breaks, offset = [], 0
    for step in steps[1:]:
        if isinstance(step.work, Break):
            breaks.append(event(step, step.work.windows, offset))
            offset += TICKS * step.work.service
            continue
        ticks = tour.legs[len(stages)].ticks
        goal = event(step, step.work.windows if step.work else [(0, closes)], offset + ticks)
        offset = goal.offset + (tour.dwell(len(stages)) if isinstance(step.work, Task) else 0)
        stages.append(_Stage(ticks, breaks, goal))
        breaks = []
    return event(steps[0], [(opens, ALWAYS[1])], 0), stages


def _distinct(bounds: Sequence[Shifts]) -> Shifts:
    """In rising order. No route leaves before time 0."""
    shifts = np.unique(np.concatenate(bounds))
    return shifts[(shifts >= 0) & (shifts < np.inf)]


def _break_shifts(shifts: Shifts, stage: _Stage) -> Shifts:
    return _distinct([shifts, shifts + stage.ticks, *(rest.bounds() for rest in stage.breaks)])


def _reach(table: Prices, shifts: Shifts, stage: _Stage) -> Prices:
    """The least price of all before a stage's goal, for each of its shifts, given those of the step before."""
    least = np.minimum.accumulate(table)
    if not stage.breaks:
        return least
    own = _break_shifts(shifts, stage)
    prices, latest = [rest.prices(own) for rest in stage.breaks], np.searchsorted(own, shifts + stage.ticks)
    # To leave later is of use only if it is cheaper.
    useful = np.flatnonzero(table < np.append(np.inf, least[:-1]))
    best = np.full(len(shifts), np.inf + 0j)
    for origins in np.array_split(useful[:, None], 1 + len(useful) * len(own) // PRICES_AT_ONCE):
        grid = np.where(own >= shifts[origins], table[origins], np.inf)
        for price in prices:
            grid = np.minimum.accumulate(grid + price, axis=1)
        reached = np.where(shifts >= shifts[origins], grid[:, latest], np.inf)
        best = np.minimum(best, reached.min(axis=0, initial=np.inf))
    return best


def _step_back(table: Prices, shifts: Shifts, stage: _Stage) -> tuple[int, list[float]]:
    """With the goal at the last of `shifts`: the best shift of the step before, by position, and the breaks' times."""
    if not stage.breaks:
        return int(np.argmin(table)), []
    own = _break_shifts(shifts, stage)
    own = own[own <= shifts[-1] + stage.ticks]
    # For each break and shift: its own price and the least of those after it.
    totals, onward = [], np.zeros(len(own), np.complex128)
    for rest in reversed(stage.breaks):
        totals.append(rest.prices(own) + onward)
        onward = np.minimum.accumulate(totals[-1][::-1])[::-1]
    starts = np.searchsorted(own, shifts)
    origin = int(np.argmin(table + onward[starts]))
    at, times = starts[origin], []
    for rest, total in zip(stage.breaks, reversed(totals), strict=True):
        at += np.argmin(total[at:])
        times.append(float(own[at]) + rest.offset)
    return origin, times
