"""Times of day and lengths of time, as minutes."""

import datetime
import re
from contextlib import suppress
from functools import lru_cache
from typing import Any

from .numerals import Numerals, plain_digits

DAY, NOON = 1440, 720
# Day 0 of a spreadsheet, for its first two months: a time past midnight arrives as a date in January 1900.
_EPOCH = datetime.date(1899, 12, 31)
_MAC_EPOCH = datetime.date(1904, 1, 1)
_CLOCK = re.compile(
    r"(?P<hours>\d{1,4})\s*(?:"
    r":(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:[.,]\d+)?))?\s*(?:h|hrs?|uhr)?"
    r"|(?:h|hrs?|hours?|uhr)\s*(?:(?P<after>[0-5]\d|\d(?=\s*m))\s*(?:m|mn|mins?)?)?"
    r"|(?:\.(?P<dotted>[0-5]\d))?(?=\s*[ap]|\s*uhr)\s*(?:uhr)?"
    r")\s*(?:(?P<half>[ap])\.?(?:\s?m\.?)?)?",
    re.ASCII,
)
# How an OpenDocument time past midnight arrives.
_ISO_LENGTH = re.compile(r"PT(\d{1,4})H(\d\d)M(\d\d(?:\.\d+)?)S", re.ASCII)
_WITH_UNIT = re.compile(r"(?P<number>[\d.,e+-]+?)\s*(?P<unit>[a-z]+)\.?", re.ASCII)
_DATED = re.compile(r"(?P<day>\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4})(?:t|,?\s+)(?P<time>.+)", re.ASCII)
_WORDS = {**dict.fromkeys(("noon", "12 noon", "midday", "midi"), NOON), "midnight": 0, "12 midnight": 0, "minuit": 0}
# Such as "1 hour 30 minutes", "2m30s", and ISO 8601's "PT10M".
_COMPOUND = re.compile(
    r"(?:pt)?(?:(\d{1,4})\s*h(?:rs?|ours?)?\s*)?(?:(\d{1,5})\s*(?:m(?:n|ins?|inutes?)?|')\s*)?"
    r"(?:(\d{1,6})\s*s(?:ecs?|econds?)?)?",
    re.ASCII,
)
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
    return _typed_clock(cell) if isinstance(cell, str) and len(cell) < 200 else None


# A table repeats a few times in all its rows.
@lru_cache(4096)
def _typed_clock(cell: str) -> float | None:
    if parts := _ISO_LENGTH.fullmatch(cell):
        return from_seconds(int(parts[1]) * 3600 + int(parts[2]) * 60 + float(parts[3]))
    if not (parts := _CLOCK.fullmatch(text := plain_digits(cell).lower())):
        return _WORDS.get(text)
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


def dates(text: str) -> set[datetime.date]:
    """The dates that a day of `dated` may stand for: 03/04/2024 is two."""
    found = set()
    for layout in ("%Y-%m-%d", "%d-%m-%Y", "%m-%d-%Y", "%d-%m-%y", "%m-%d-%y"):
        with suppress(ValueError):
            found.add(datetime.datetime.strptime(re.sub("[/.]", "-", text), layout).date())
    return found


def spelled(cell: Any, numerals: Numerals) -> float | None:
    """The minutes in a cell that says what it means, by a clock or by a unit; `None` for anything else."""
    if (minutes := clock(cell)) is not None:
        return minutes
    parts = _WITH_UNIT.fullmatch(plain_digits(cell).lower()) if isinstance(cell, str) else None
    if parts and parts["unit"] in TIME_UNITS:
        return in_minutes(numerals.read(parts["number"]), TIME_UNITS[parts["unit"]])
    if isinstance(cell, str) and (parts := _COMPOUND.fullmatch(plain_digits(cell).lower())) and any(parts.groups()):
        hours, minutes, seconds = (int(part or 0) for part in parts.groups())
        return hours * 60 + minutes + seconds / 60
    return None


def in_minutes(number: float, unit: float) -> float:
    return number * unit if unit >= 1 else number / round(1 / unit)
