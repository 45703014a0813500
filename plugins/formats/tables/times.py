"""Times of day and lengths of time, as minutes."""

import datetime
import re
from typing import Any

from ....core import InputError
from .cells import quoted
from .numerals import Numerals, plain_digits

DAY = 1440
# Day 0 of a spreadsheet, for its first two months: a time past midnight arrives as a date in January 1900.
_EPOCH = datetime.date(1899, 12, 31)
_MAC_EPOCH = datetime.date(1904, 1, 1)
_CLOCK = re.compile(
    r"(?P<hours>\d{1,4})\s*(?:"
    r":(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:[.,]\d+)?))?\s*(?:h|hrs?|uhr)?"
    r"|(?:h|hrs?|hours?|uhr)\s*(?:(?P<after>[0-5]\d|\d(?=\s*m))\s*(?:m|mn|mins?)?)?"
    r"|(?:\.(?P<dotted>[0-5]\d))?(?=\s*[ap]|\s*uhr)\s*(?:uhr)?"
    r")\s*(?:(?P<half>[ap])\.?\s?m\.?)?",
    re.ASCII,
)
# How an OpenDocument time past midnight arrives.
_ISO_LENGTH = re.compile(r"PT(\d{1,4})H(\d\d)M(\d\d(?:\.\d+)?)S", re.ASCII)
_WITH_UNIT = re.compile(r"(?P<number>[\d.,e+-]+?)\s*(?P<unit>[a-z]+)\.?", re.ASCII)
_DATED = re.compile(r"(?P<day>\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4})(?:t|,?\s+)(?P<time>.+)", re.ASCII)
_SPAN = re.compile(r"\s*(?:[-\u2013\u2014]|\bto\b|\.\.)\s*")
TIME_UNITS = {
    **dict.fromkeys(("min", "mins", "minute", "minutes", "mn", "m"), 1.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 60.0),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1 / 60),
}


def from_seconds(seconds: float) -> float:
    # Spreadsheets keep fractions of a day, so 08:30 may come back a hair short.
    whole, rest = divmod(round(seconds, 2), 60)
    return whole + rest / 60


def clock(cell: Any) -> float | None:
    """The minutes in a time cell, or in text such as 8:30, 8h30 or 8:30 PM; `None` for anything else."""
    if isinstance(cell, datetime.timedelta):
        return from_seconds(cell.total_seconds())
    if isinstance(cell, datetime.time):
        return from_seconds(cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6)
    if isinstance(cell, datetime.date):
        day, time = (cell.date(), cell.time()) if isinstance(cell, datetime.datetime) else (cell, datetime.time())
        epoch = _MAC_EPOCH if day.year == _MAC_EPOCH.year else _EPOCH
        return max(0, (day - epoch).days) * DAY + (clock(time) or 0) if day.year <= _MAC_EPOCH.year else None
    if isinstance(cell, str) and (parts := _ISO_LENGTH.fullmatch(cell)):
        return from_seconds(int(parts[1]) * 3600 + int(parts[2]) * 60 + float(parts[3]))
    if not isinstance(cell, str) or not (parts := _CLOCK.fullmatch(plain_digits(cell).lower())):
        return None
    hours = int(parts["hours"])
    if parts["half"]:
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + 12 * (parts["half"] == "p")
    minutes = int(parts["minutes"] or parts["after"] or parts["dotted"] or 0)
    return hours * 60 + minutes + float((parts["seconds"] or "0").replace(",", ".")) / 60


def dated(cell: Any) -> tuple[str, float] | None:
    """The day and the time of day of a cell that holds both."""
    if isinstance(cell, datetime.datetime) and cell.year > _MAC_EPOCH.year:
        return str(cell.date()), clock(cell.time()) or 0.0
    parts = _DATED.fullmatch(plain_digits(cell).lower()) if isinstance(cell, str) else None
    return (parts["day"], time) if parts and (time := clock(parts["time"])) is not None else None


def spelled(cell: Any, numerals: Numerals) -> float | None:
    """The minutes in a cell that says what it means, by a clock or by a unit; `None` for anything else."""
    if (minutes := clock(cell)) is not None:
        return minutes
    parts = _WITH_UNIT.fullmatch(plain_digits(cell).lower()) if isinstance(cell, str) else None
    if parts and parts["unit"] in TIME_UNITS:
        return in_minutes(numerals.read(parts["number"]), TIME_UNITS[parts["unit"]])
    return None


def in_minutes(number: float, unit: float) -> float:
    return number * unit if unit >= 1 else number / round(1 / unit)


def span(cell: Any) -> list[Any]:
    """The two ends of "08:00-12:00". Either may be empty."""
    ends = list(cell) if isinstance(cell, list | tuple) else _SPAN.split(plain_digits(cell).lower())
    if len(ends) != 2:
        raise InputError(f'expected one span of time, such as "08:00-12:00", got {quoted(cell)}.')
    return ["" if end is None else end for end in ends]
