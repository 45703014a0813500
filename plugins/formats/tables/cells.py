"""Cells as text, lists and flags; and the escapes that let any text pass through a cell unchanged."""

import datetime
import json
import re
import unicodedata
from typing import Any

from ....core import InputError
from .grid import Unreadable, brief

EXACT = "json:"
FORMULA_SIGNS = ("=", "+", "-", "@")
# Colour codes, control characters other than tab and line feed, and invisible marks that come with pasted text.
_DEBRIS = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0b-\x1f\x7f\u200b\u200e\u200f\ufeff\ufffe\uffff]")
_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|#{2,})")
_YES = {"true", "yes", "y", "1", "x", "vrai", "oui", "wahr", "ja", "verdadero", "sí", "si", "vero"}
_NO = {"false", "no", "n", "0", "faux", "non", "falsch", "nein", "falso"}


def is_blank(cell: Any) -> bool:
    return isinstance(cell, str) and not tidy(cell)


def tidy(raw: str) -> str:
    if raw.isascii() and raw.isprintable():
        return raw.strip()
    spaced = raw.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ").replace("\u202f", " ")
    return unicodedata.normalize("NFC", _DEBRIS.sub("", spaced)).strip()


def shown(cell: Any) -> str:
    """What a person reads in the cell."""
    if isinstance(cell, str):
        clean = tidy(cell)
        return clean[1:] if clean.startswith("'") and clean[1:].startswith(FORMULA_SIGNS) else clean
    if isinstance(cell, Unreadable):
        return shown(cell.shown)
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e21 else f"{cell:.15g}"
    if isinstance(cell, datetime.datetime):
        return f"{cell.date()} {shown(cell.time())}".removesuffix(" 00:00")
    if isinstance(cell, datetime.time):
        return cell.isoformat("seconds" if cell.second else "minutes")
    if isinstance(cell, datetime.timedelta):
        return clock_text(round(cell.total_seconds()))
    return ", ".join(map(shown, cell)) if isinstance(cell, list | tuple) else str(cell)


def clock_text(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}" + (f":{seconds % 60:02}" if seconds % 60 else "")


def quoted(cell: Any) -> str:
    return f'"{brief(shown(cell))}"'


def value(cell: Any) -> Any:
    """The cell's text, or the exact value that follows `json:`."""
    text = shown(cell)
    if text.startswith(EXACT):
        try:
            return from_json(text.removeprefix(EXACT))
        except InputError:
            pass
    return text


def from_json(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise InputError(f"{quoted(text)} is not valid JSON.") from None


def check_readable(cell: Any) -> None:
    if isinstance(cell, Unreadable):
        raise InputError(cell.reason)
    if isinstance(cell, str) and _ERROR.fullmatch(cell.strip()):
        raise InputError(f"holds the spreadsheet error {cell.strip()}.")


def names(cell: Any) -> Any:
    """Names that share a cell."""
    if isinstance(cell, list | tuple):
        return [shown(item) for item in cell]
    text = value(cell)
    return [name for part in re.split(r"[,;\n]", text) if (name := part.strip())] if isinstance(text, str) else text


def flag(cell: Any) -> bool:
    word = shown(cell).casefold()
    if word not in _YES | _NO:
        raise InputError(f"expected yes or no, got {quoted(cell)}.")
    return word in _YES


def escaped(item: Any, *, always: bool = False) -> str:
    """The text from which `value` gives `item` back."""
    # A workbook spells some characters as _x000D_, and readers differ on text that only looks like that.
    plain = isinstance(item, str) and item and value(item) == item and not _ERROR.match(item)
    if plain and not always and not re.search(r"_x[0-9A-Fa-f]{4}_", item):
        return str(item)
    return EXACT + json.dumps(item).replace("_x", "\\u005fx")


def joined(items: tuple[str, ...]) -> str:
    """The text from which `names` gives `items` back."""
    text = ", ".join(items)
    return text if not items or (escaped(text) == text and names(text) == list(items)) else escaped(list(items))
