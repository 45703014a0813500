"""Windows as people type them: "9-12", "2:00-4:00 PM", "before noon", "anytime"."""

import datetime
import re
from typing import Any

from ....core import InputError
from .cells import quoted, shown
from .numerals import plain_digits

_ANY_TIME = re.compile(
    r"any ?(time)?|all[ -]?day( long)?|whenever|flexible|open|none|no (window|preference|limit)|n/?a|-+|24 ?/ ?7"
    r"|toute la journ[ée]e|ganzt[äa]gig|jederzeit"
)
_WHOLE_DAY = re.compile(r"24 ?(h|hrs?|hours)")
_HALF_DAYS = {
    **dict.fromkeys(("morning", "mornings", "am", "a.m.", "matin", "vormittag", "vormittags"), ("", "12:00")),
    **dict.fromkeys(
        ("afternoon", "afternoons", "pm", "p.m.", "après-midi", "nachmittag", "nachmittags"), ("12:00", "")
    ),
}
_BEFORE = re.compile(
    r"(?:before|by|until|till?|up ?to|not? later than|not after|latest|avant|jusqu'à|bis|vor|antes de|<=?|≤)\s*(.+)"
    r"|(.+?) (?:at the )?latest"
)
_AFTER = re.compile(
    r"(?:after|from|not before|not? earlier than|earliest|apr[èe]s|à partir de|dès|ab|nach|desde|>=?|≥)\s*(.+)"
    r"|(.+?)\s*(?:onwards?|or later|\+)"
)
_OPENING = re.compile(r"(?:between|from|entre|de|von|zwischen|van)\s+")
_BETWEEN = re.compile(
    r"\s*(?:->|[-~\u2010-\u2014\u2192]|\.\.+|(?<![a-z])(?:to|until|till?|and|et|à|bis|und|tot)(?![a-z]))\s*"
)
_DATE = re.compile(r"(?<![\d:.])(\d{4}-\d\d?-\d\d?|\d\d?([-/.])\d\d?\2\d{4})(?:t|,?\s+)(?=\d)")
_SEVERAL = re.compile(r"[;,/&|\n]|\b(?:or|and)\b")
# A comma may be a decimal mark or follow a date, and "and" may join a window's ends, so they are tried last.
_BETWEEN_WINDOWS = tuple(
    re.compile(rf"[;&|\n]| / |\b(?:or|oder|ou)\b{more}")
    for more in ("", r"|,\s", r"|[,/]", r"|,|\b(?:and|und|et)\b", r"|,|(?<=\d)\s+(?=\d)")
)
_LENGTH = r"(?P<length>\d[\d.,:]*\s*(?:h(?:rs?|ours?)?(?:\s*\d\d(?![\d:.-]))?|m(?:n|ins?|inutes?)?)?)"
_RESTS = (
    re.compile(rf"{_LENGTH}(?:\s*[,@]\s*|\s+(?:in\s+)?)(?P<window>.+)"),
    re.compile(rf"(?P<window>.+?)(?:\s+for\s+|\s*[,=/(]\s*|\s+){_LENGTH}\)?"),
)
_REST_AT = re.compile(rf"{_LENGTH}\s*(?:at\s|@)\s*(.+)")
_BETWEEN_BREAKS = re.compile(r"[;|\n]")


def is_any_time(cell: Any) -> bool:
    return isinstance(cell, str) and bool(_ANY_TIME.fullmatch(plain_digits(cell).lower()))


def span(cell: Any) -> list[Any]:
    """The two ends of a window, each as a cell of its own. Either may be empty."""
    if isinstance(cell, datetime.date) and not isinstance(cell, datetime.datetime):
        raise InputError(
            f"holds the date {quoted(cell)}. A spreadsheet makes a date of 9-12: type it again as 9:00-12:00."
        )
    ends = list(cell) if isinstance(cell, list | tuple) else _ends(plain_digits(cell).lower())
    if len(ends) != 2:
        hint = " Only a stop can have several." * bool(len(ends) > 2 and _SEVERAL.search(plain_digits(cell)))
        raise InputError(f'expected one span of time, such as "08:00-12:00", got {quoted(cell)}.{hint}')
    return ["" if end is None else end for end in ends]


def several(cell: Any) -> list[list[Any]]:
    """The ends of each window in a cell such as "8-10, 14-16" or "before 9 or after 17:00"."""
    if isinstance(cell, list | tuple) and cell and all(isinstance(item, list | tuple) for item in cell):
        return list(map(span, cell))
    if isinstance(cell, str):
        for between in _BETWEEN_WINDOWS:
            parts = [part for part in between.split(shown(cell).lower()) if part.strip()]
            found = [_ends(plain_digits(part)) for part in parts]
            if len(found) > 1 and all(len(ends) == 2 and any(ends) for ends in found):
                return found
    return [span(cell)]


def rests(cell: Any) -> list[tuple[Any, Any]]:
    """The length and the window of each break in a cell such as "30 min 12:00-13:00; 15:00-16:00 for 15 min".

    Either is `None` where the cell leaves it to another column.
    """
    if not isinstance(cell, str):
        return [(cell, None)]
    found: list[tuple[Any, Any]] = []
    for part in filter(str.strip, _BETWEEN_BREAKS.split(shown(cell).lower())):
        text = plain_digits(part)
        both = (parts for pattern in _RESTS if (parts := pattern.fullmatch(text)) and _is_span(parts["window"]))
        if parts := next(both, None):
            found.append((parts["length"], parts["window"]))
        elif timed := _REST_AT.fullmatch(text):
            found.append((timed[1], (timed[2], timed[2])))
        elif text not in ("no", "none", "-", "0", "n/a"):
            found.append((None, text) if _is_span(text) else (text, None))
    return found


def _is_span(text: str) -> bool:
    return len(ends := _ends(text)) == 2 and any(ends)


def _ends(text: str) -> list[str]:
    if _ANY_TIME.fullmatch(text) or _WHOLE_DAY.fullmatch(text):
        return ["", ""]
    if text in _HALF_DAYS:
        return list(_HALF_DAYS[text])
    # A label before the hours says nothing more: "Morning (8-12)".
    text = re.sub(r"^[^\d()]*\((.*\d.*)\)$", r"\1", text)
    if days := [found[1] for found in _DATE.finditer(text)]:
        ends = _ends(_DATE.sub("", text))
        return [end and f"{day} {end}" for day, end in zip((days[0], days[-1]), ends, strict=False)] + ends[2:]
    ends = _BETWEEN.split(text[opening.end() :] if (opening := _OPENING.match(text)) else text)
    if len(ends) == 2 and not _BEFORE.fullmatch(text):
        return ends
    if before := _BEFORE.fullmatch(text):
        return ["", before[1] or before[2]]
    if len(ends) == 1 and (after := _AFTER.fullmatch(text)):
        return [after[1] or after[2], ""]
    return ends


def bound(cell: Any, closing: bool) -> Any:
    """One end of a window that has its own column, without a word such as "before"."""
    if not isinstance(cell, str) or cell[:1].isdigit():
        return cell
    if is_any_time(cell):
        return ""
    found = (_BEFORE if closing else _AFTER).fullmatch(plain_digits(cell).lower())
    return found[1] or found[2] if found else cell
