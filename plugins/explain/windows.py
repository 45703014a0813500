"""Windows with their open ends made infinite."""

import math

from ...core import TOLERANCE, Break, Place, Stop

Window = tuple[float | None, float | None]


def opening(window: Window) -> float:
    return -math.inf if window[0] is None else window[0]


def closing(window: Window) -> float:
    return math.inf if window[1] is None else window[1]


def ceiling(limit: float | None) -> float:
    return math.inf if limit is None else limit


def windows_of(item: Place | Break) -> tuple[Window, ...]:
    return item.windows if isinstance(item, Stop | Break) and item.windows else (item.window,)


def first_opening(item: Place | Break) -> float:
    return opening(windows_of(item)[0])


def last_closing(item: Place | Break) -> float:
    return closing(windows_of(item)[-1])


def next_opening(item: Place | Break, time: float, slack: float = TOLERANCE) -> float:
    """The first moment from `time` on that is in one of the item's windows. If all have closed, it is `time`."""
    return next((max(time, opening(each)) for each in windows_of(item) if time <= closing(each) + slack), time)
