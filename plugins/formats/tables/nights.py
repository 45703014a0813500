"""In a night shift, 01:00 is on the next day."""

from collections.abc import Iterable, Sequence

from attrs import frozen

from .times import DAY, NOON

EVENING = 17 * 60
Ends = Sequence[float | None]


@frozen
class WorkingDay:
    """From the earliest start of any vehicle to the latest end. `None` stands for an end that nothing limits."""

    start: float | None
    end: float | None

    @classmethod
    def of(cls, shifts: Iterable[Ends], depot_windows: Iterable[Ends]) -> "WorkingDay":
        starts, ends = zip(_widest(list(shifts)), _widest(list(depot_windows)), strict=True)
        return cls(
            max((time for time in starts if time is not None), default=None),
            min((time for time in ends if time is not None), default=None),
        )

    def placed(self, window: Ends) -> list[float | None]:
        """The window; a day later if it is over when work starts, but comes round again before work ends."""
        opens, closes = window
        if self.start is None or self.start >= DAY or (opens is None and closes is None):
            return [opens, closes]
        night = self.start >= EVENING
        end = self.end if self.end is not None else DAY + NOON * night
        if night and not opens and closes is not None and DAY - 1 <= closes <= DAY and opens is not None:
            return [opens, max(closes, end)]
        over = closes < self.start if closes is not None else night and (opens or 0) < self.start
        # With no opening, only a deadline in the morning belongs to the night before.
        again = opens + DAY < end if opens is not None else end > DAY and (closes or 0) <= NOON
        return [None if time is None else time + DAY for time in window] if over and again else [opens, closes]


def _widest(windows: list[Ends]) -> tuple[float | None, float | None]:
    starts, ends = ([time for window in windows if (time := window[side]) is not None] for side in (0, 1))
    return (
        min(starts) if windows and len(starts) == len(windows) else None,
        max(ends) if windows and len(ends) == len(windows) else None,
    )
