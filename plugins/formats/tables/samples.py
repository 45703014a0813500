"""What a column seems to hold, judged by its first cells."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from ....core import InputError
from . import numerals, spans, times
from .measures import measure, split_unit
from .numerals import Numerals, plain_digits

_PRECISE = re.compile(r"\d[.,]\d{3}|°")
_CODE = re.compile(r"0\d+|\+.*|[\d ]{7,}")
_HOURS = re.compile(r"[01]?\d|2[0-4]|\d\d?\.[0-5]\d|[012]\d[0-5]\d")


def mostly(test: Callable[[Any], object], sample: Sequence[Any]) -> bool:
    """Whether more than half of the cells pass the test. The others will be faults, if the column is read."""

    def passes(cell: Any) -> bool:
        try:
            return bool(test(cell))
        except InputError:
            return False

    return 2 * sum(map(passes, sample)) > len(sample)


def is_time(cell: Any) -> bool:
    return times.clock(cell) is not None or times.dated(cell) is not None


def is_hour(cell: Any) -> bool:
    """A time, perhaps without minutes: only a title can tell it from another number."""
    return is_time(cell) or spans.is_any_time(cell) or bool(_HOURS.fullmatch(plain_digits(cell)))


def is_window(cell: Any) -> bool:
    return all(end == "" or is_hour(end) for ends in spans.several(cell) for end in ends)


def is_rest(cell: Any) -> bool:
    found = spans.rests(cell)
    return any(window is not None for _, window in found) or all(is_length(length) for length, _ in found)


def tells_time(cell: Any) -> bool:
    """A time or a window, beyond doubt."""
    return is_time(cell) or (is_window(cell) and any(end != "" for end in spans.several(cell)[0]))


def is_amount(cell: Any) -> bool:
    """A number, perhaps with the unit of a load, that is no phone number or code."""
    number, unit = split_unit(cell)
    if (unit and not measure(unit)) or _CODE.fullmatch(plain_digits(cell)):
        return False
    return Numerals(lambda: {"."}).read(number) >= 0


def is_length(cell: Any) -> bool:
    return times.spelled(cell, Numerals(lambda: {"."})) is not None or is_amount(cell)


def has_fraction(cell: Any) -> bool:
    """As degrees have, even if they are mistyped."""
    return bool(re.search(r"\d[.,]\d|°", plain_digits(cell)))


def is_angle(cell: Any) -> bool:
    return abs(numerals.angle(cell, "NS" if re.search("[NS]", plain_digits(cell).upper()) else "EW")) <= 180


def is_precise_angle(cell: Any) -> bool:
    """With more decimals than a price or a weight has."""
    return bool(_PRECISE.search(plain_digits(cell))) and is_angle(cell)


def is_position(cell: Any) -> bool:
    return all(has_fraction(half) and is_angle(half) for half in numerals.coordinates(cell))


def is_precise_position(cell: Any) -> bool:
    return is_position(cell) and any(map(is_precise_angle, numerals.coordinates(cell)))
