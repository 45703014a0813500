"""Numbered lines of text, and the numbers on them."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ....core import InputError

MAX_NODES = 1_000_000
MAX_VEHICLES = 1_000_000
MAX_LINES = 30_000_000
MAX_NUMBER = 1e12
MAX_FAULTS = 50

_LINE = re.compile(r"([^\r\n]*)(?:\r*\n|\r|\Z)")
# Text copied from a terminal brings these along.
_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*m")
# Python's float also takes "nan", "1_000" and the digits of other scripts.
_FOREIGN = re.compile(r"[^0-9.eE+\-\s]")


class Line(NamedTuple):
    number: int
    text: str

    def fault(self, cause: str) -> InputError:
        return InputError(f"line {self.number}: {cause}")

    def numbers(self, count: int | None = None, meaning: str = "") -> list[float]:
        """The line as finite numbers: exactly `count` of them if given, which `meaning` then explains."""
        words = self.text.split()
        try:
            numbers = [] if _FOREIGN.search(self.text) else list(map(float, words))
        except ValueError:
            numbers = []
        if len(numbers) != len(words):
            word = next(word for word in words if not _is_number(word))
            hint = " Use a point for decimals, and spaces between numbers." if "," in word else ""
            raise self.fault(f"expected a number, got {quoted(word)}.{hint}")
        if count is not None and len(numbers) != count:
            raise self.fault(f"expected {count} number{'s' * (count != 1)} ({meaning}), got {len(numbers)}.")
        if numbers and max(max(numbers), -min(numbers)) > MAX_NUMBER:
            raise self.fault(f"a number is beyond the limit of {MAX_NUMBER:g}.")
        return numbers

    def whole(self, number: float, meaning: str, at_least: int, at_most: int) -> int:
        if not (number.is_integer() and at_least <= number <= at_most):
            raise self.fault(f"{meaning} must be a whole number from {at_least} to {at_most:,}, got {number:.12g}.")
        return int(number)


def _is_number(word: str) -> bool:
    try:
        float(word)
    except ValueError:
        return False
    return not _FOREIGN.search(word)


def quoted(word: str) -> str:
    return '"' + "".join(letter if letter.isprintable() else "?" for letter in word[:40]) + '"'


def numbered_lines(text: str) -> Iterator[Line]:
    """The lines that hold something, trimmed. Those that start with # are comments."""
    if max(text.count("\n"), text.count("\r")) > MAX_LINES:
        raise InputError(f"the file has more than {MAX_LINES:,} lines.")
    text = _COLOUR_CODE.sub("", text)
    # DOS ended files with Ctrl-Z.
    for number, match in enumerate(_LINE.finditer(text.rstrip("\x1a")), 1):
        if (content := match[1].strip()) and content[0] != "#":
            yield Line(number, content)


class Faults:
    """Gathers the faults of many lines, to report them together."""

    def __init__(self) -> None:
        self.found: list[str] = []

    def add(self, error: InputError, line: Line | None = None) -> None:
        if line is not None and not error.faults[0].startswith("line "):
            error = error.at(f"line {line.number}")
        self.found += error.faults
        if len(self.found) >= MAX_FAULTS:
            raise InputError(*self.found[:MAX_FAULTS], f"there may be more faults than these {MAX_FAULTS}.") from None

    @contextmanager
    def on(self, line: Line | None = None) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.add(error, line)

    def raise_any(self) -> None:
        if self.found:
            raise InputError(*self.found)


def at_most(lines: Iterable[Line], limit: int) -> list[Line]:
    kept = [line for _, line in zip(range(limit + 1), lines, strict=False)]
    if len(kept) > limit:
        raise kept[-1].fault(f"the file has more than the limit of {MAX_NODES:,} nodes.")
    return kept
