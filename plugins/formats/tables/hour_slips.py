"""Warnings about hours that are allowed, but look like slips."""

from collections.abc import Callable

from ....core import Problem, Stop
from .cells import clock_text
from .findings import Findings
from .nights import EVENING, WorkingDay
from .times import DAY

DAWN, MORNING = 6 * 60, 8 * 60


def warn_of_hour_slips(problem: Problem, where: Callable[[int], str], title: str, findings: Findings) -> None:
    """For a problem whose times are times of day. `where` names the row of a stop, by its position."""
    day = WorkingDay.of((vehicle.shift for vehicle in problem.vehicles), (depot.window for depot in problem.depots))
    windows = [_window(stop) for stop in problem.stops]
    _check_nights(windows, day, where, title, findings)
    if day.start is None and _starts_at_midnight(problem, windows):
        cause = "no shift says when work begins, so routes may start at midnight, 00:00."
        findings.doubt("midnight", title, f"{cause} Give --shift 08:00-17:00, or the vehicles a column shift.")


def _window(stop: Stop) -> tuple[float | None, float | None]:
    if stop.windows:
        return stop.windows[0][0], stop.windows[-1][1]
    return stop.soft_window if stop.window == (None, None) else stop.window


def _starts_at_midnight(problem: Problem, windows: list[tuple[float | None, float | None]]) -> bool:
    if not any(stop.service for stop in problem.stops) and all(window == (None, None) for window in windows):
        return False
    # A route starts as late as its windows make worthwhile, so a few stops without an opening ride along.
    unopened = [closes for opens, closes in windows if opens is None]
    early = any(closes is not None for closes in unopened) or 2 * len(unopened) > len(windows)
    return early or any(vehicle.fixed_start for vehicle in problem.vehicles)


def _check_nights(
    windows: list[tuple[float | None, float | None]],
    day: WorkingDay,
    where: Callable[[int], str],
    title: str,
    findings: Findings,
) -> None:
    early, overnight, daytime, evening = [], [], 0, 0
    for stop, (opens, closes) in enumerate(windows):
        if _is_early(opens, closes):
            early.append(stop)
        elif opens is not None and closes is not None and opens < DAY < closes:
            overnight.append(stop)
        elif opens is not None and opens >= EVENING:
            evening += 1
        elif opens is not None or closes is not None:
            daytime += 1
    if early and (evening or overnight) and not daytime and day.start is None:
        cause = "some windows are in the evening and some in the small hours, and all are read as on one day."
        findings.doubt("night", title, f"{cause} If they make one night, give a shift such as 22:00-06:00.")
        return
    for stop in early:
        opens, closes = windows[stop]
        covered = day.start is not None and day.start < (closes or DAY) and day.start < DAWN
        if not covered and (day.start is not None or not 0 < 3 * daytime < len(early)):
            cause = f"its window, {_text(opens, closes)}, is at night. For the afternoon, write pm or 13:30."
            findings.doubt("night", where(stop), cause)
    for stop in overnight if daytime and (day.end is None or day.end <= DAY) else ():
        cause = f"its window, {_text(*windows[stop])}, runs through the night, while others are by day."
        findings.doubt("night", where(stop), f"{cause} Are its ends swapped?")


def _is_early(opens: float | None, closes: float | None) -> bool:
    if closes is None:
        return opens is not None and 60 <= opens < DAWN
    return closes < MORNING and (closes if opens is None else opens) < DAWN


def _text(opens: float | None, closes: float | None) -> str:
    if closes is None:
        return f"from {clock_text(round((opens or 0) * 60))}"
    until = clock_text(round(closes % DAY * 60))
    return f"until {until}" if opens is None else f"{clock_text(round(opens * 60))} to {until}"
