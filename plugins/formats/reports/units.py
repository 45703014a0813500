"""How one problem's times, distances and loads are named and written for people."""

import math

from attrs import frozen

from ....core import Problem

DAY = 24 * 60
# No working day opens earlier, whereas benchmarks count from 0.
DAWN = 4 * 60


@frozen
class Units:
    """`timed` says that times matter to the problem at all, and `anchored` that it ties them to a time of day."""

    timed: bool
    clock: bool
    anchored: bool
    distance: str
    loads: tuple[str, ...]

    def time(self, value: float) -> str:
        return clock_time(value) if self.clock else number(value)

    def span(self, value: float) -> str:
        if not self.clock:
            return number(value)
        hours, minutes = divmod(whole_minutes(value), 60)
        return f"{hours} h {minutes:02}" if hours else f"{minutes} min"

    def window(self, opens: float | None, closes: float | None) -> str:
        if opens is None:
            return "" if closes is None else f"by {self.time(closes)}"
        return f"from {self.time(opens)}" if closes is None else f"{self.time(opens)}\N{EN DASH}{self.time(closes)}"

    def length(self, value: float) -> str:
        return f"{number(value, 1)} {self.distance}" if self.distance else number(value)


def units_of(problem: Problem, times: str = "auto") -> Units:
    windows = [
        *(place.window for place in (*problem.depots, *problem.stops)),
        *(window for stop in problem.stops for window in stop.windows),
        *((stop.release, None) for stop in problem.stops if stop.release),
        *(window for v in problem.vehicles for rest in v.breaks for window in (rest.window, *rest.windows)),
        *(stop.soft_window for stop in problem.stops),
        *(vehicle.shift for vehicle in problem.vehicles),
        *((None, vehicle.soft_end) for vehicle in problem.vehicles),
    ]
    bounds = [bound for window in windows for bound in window if bound]
    timed = bool(
        bounds
        or any(stop.service or stop.setup or stop.service_by_type or stop.setup_by_type for stop in problem.stops)
        or any(profile.duration is not None for profile in problem.matrices.values())
        or any(v.speed or v.time_cost or v.preparation or v.max_duration for v in problem.vehicles)
        or any(v.breaks or v.max_driving or v.driving_cost or v.overtime_cost for v in problem.vehicles)
    )
    like_a_day = any(opens for opens, _ in windows) and all(DAWN <= b <= 2 * DAY and b % 5 == 0 for b in bounds)
    clock = times == "clock" or (times == "auto" and (problem.geographic or like_a_day))
    return Units(timed, clock, bool(bounds), "km" if problem.geographic else "", _load_names(problem))


def _load_names(problem: Problem) -> tuple[str, ...]:
    """One name per dimension, which is empty for a lone unnamed one; none if nothing is carried."""
    shipped = any(shipment.load for shipment in problem.shipments)
    if not shipped and not any(stop.demand or stop.pickup or stop.orders for stop in problem.stops):
        return ()
    if len(problem.load_names) == problem.dimensions:
        return problem.load_names
    return ("",) if problem.dimensions == 1 else tuple(f"dimension {k + 1}" for k in range(problem.dimensions))


def whole_minutes(minutes: float) -> int:
    return math.floor(minutes + 0.5)


def clock_time(minutes: float) -> str:
    """Such as 08:30, or 01:15 +1d on the next day."""
    days, rest = divmod(whole_minutes(minutes), DAY)
    return f"{rest // 60:02}:{rest % 60:02}" + (f" {days:+}d" if days else "")


def number(value: float, places: int = 2) -> str:
    """With thousands parted and no trailing zeros. A small value keeps two significant digits."""
    if 1e-6 < abs(value) < 1:
        places = max(places, 1 - math.floor(math.log10(abs(value))))
    return f"{round(value, places) + 0.0:,.{places}f}".rstrip("0").rstrip(".")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def with_unit(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title
