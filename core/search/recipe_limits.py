"""The limits on a recipe's size, depth and numbers, and reading TOML within them.

Python's TOML parser takes time and memory that grow with the square of a key's depth, so text is measured before it
is parsed. Recipes that come as JSON or from Python are measured as data.
"""

import re
import tomllib
from collections.abc import Mapping
from itertools import accumulate
from typing import Any

from ..errors import InputError
from ..io import decode_text

MAX_BYTES = 1_000_000
MAX_DEPTH = 32
MAX_VALUES = 10_000
MAX_NUMBER_LENGTH = 100

# A string that is never closed runs to the end of its line or of the text, so that each character is read once.
_STRING_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]|\\.|"(?!""))*+"{0,5}'
    r"|'''(?:[^']|'(?!''))*+'{0,5}"
    r'|"(?:[^"\\\n]|\\.)*+"?'
    r"|'[^'\n]*+'?|#[^\n]*+",
    re.DOTALL,
)
_DOTTED_WORDS = re.compile(r"[\w+-]++(?:[ \t]*+\.[ \t]*+[\w+-]++)*+")


def parse_toml(content: bytes, what: str) -> dict[str, Any]:
    """A small TOML file, however it was saved. `what` names its kind in messages."""
    if len(content) > MAX_BYTES:
        raise _too_large(what)
    text = decode_text(content).replace("\r\n", "\n").replace("\r", "\n")
    check_toml_text(text, what)
    try:
        document = tomllib.loads(text)
    except ValueError as error:
        raise InputError(f"not valid TOML: {error}.") from None
    check_document(document, what)
    return document


def check_toml_text(text: str, what: str) -> None:
    """Refuse text whose keys or brackets nest too deeply to parse, or that holds too long a number."""
    bare = _STRING_OR_COMMENT.sub(lambda found: "" if found[0][0] == "#" else "s", text)
    for words in _DOTTED_WORDS.findall(bare):
        if words.count(".") >= MAX_DEPTH:
            raise too_deep(what)
        if len(words) > MAX_NUMBER_LENGTH and words.lstrip("+-")[:1].isdigit():
            raise _long_number(what)
    steps = (1 if bracket in "[{" else -1 for bracket in re.findall(r"[][{}]", bare))
    if max(accumulate(steps), default=0) > MAX_DEPTH:
        raise too_deep(what)


def check_document(document: object, what: str) -> None:
    """Refuse nested tables and lists that pass a limit."""
    waiting, count, size = [(document, 0)], 0, 0
    while waiting:
        value, depth = waiting.pop()
        if depth > MAX_DEPTH:
            raise too_deep(what)
        if isinstance(value, Mapping | list | tuple):
            if (count := count + len(value)) > MAX_VALUES:
                raise InputError(f"too large: a {what} may hold at most {MAX_VALUES:,} values.")
            inner = [*value, *value.values()] if isinstance(value, Mapping) else value
            waiting += [(item, depth + 1) for item in inner]
        elif isinstance(value, int) and abs(value) >= 10**MAX_NUMBER_LENGTH:
            raise _long_number(what)
        elif isinstance(value, str) and (size := size + len(value)) > MAX_BYTES:
            raise _too_large(what)


def too_deep(what: str) -> InputError:
    return InputError(f"nested too deeply: the tables and lists of a {what} may nest at most {MAX_DEPTH} deep.")


def _too_large(what: str) -> InputError:
    return InputError(f"too large: a {what} may have at most {MAX_BYTES:,} bytes.")


def _long_number(what: str) -> InputError:
    return InputError(f"a number is too long: in a {what} it may have at most {MAX_NUMBER_LENGTH} characters.")
