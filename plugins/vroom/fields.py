"""JSON as VROOM reads it: whole numbers that are never negative, and unknown keys ignored."""

import json
import math
import re
from array import array
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import Any, NoReturn

import numpy as np

from ...core import InputError
from .request import ALWAYS, LATEST, Amount, Matrix, Window

LARGEST_ID = 2**64 - 1


def decode(text: str) -> Any:
    """Of a key that is given twice, the first counts, as it does in VROOM."""
    try:
        return json.loads(
            text, object_pairs_hook=lambda pairs: dict(reversed(pairs)), parse_constant=partial(_refuse_constant, text)
        )
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, column {error.colno}: this is not valid JSON: {_cause(error)}"
        ) from None
    except RecursionError:
        raise InputError("lists and objects are nested too deeply.") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number has thousands of digits.") from None


def _refuse_constant(text: str, word: str) -> NoReturn:
    """Python's parser lets NaN and Infinity through, and does not say where it met them."""
    found = next(each for each in re.finditer(rf'"(?:[^"\\]|\\.)*"|{word}', text) if each[0] == word)
    raise json.JSONDecodeError("Expecting a finite number", text, found.start())


def _cause(error: json.JSONDecodeError) -> str:
    rest = error.doc[error.pos :].strip()
    if not rest:
        return "it ends too early." if error.doc.strip() else "it is empty."
    if rest[0] in "]}" and error.doc[: error.pos].rstrip().endswith(","):
        return "a comma comes before a closing bracket."
    return f"{error.msg[0].lower()}{error.msg[1:].removesuffix(' at')} at {shown(rest[:20].splitlines()[0])}."


def shown(value: Any) -> str:
    if isinstance(value, dict) or (isinstance(value, list) and any(isinstance(each, list | dict) for each in value)):
        return "an object" if isinstance(value, dict) else f"a list of {len(value):,}"
    text = json.dumps(value, default=repr)
    return text if len(text) <= 60 else f"{text[:57]}..."


def _is_whole(value: Any, most: int = LATEST) -> bool:
    return type(value) is int and 0 <= value <= most


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e300 and math.isfinite(value)


class Fields:
    """One JSON object, and where it stands in the request. Each method gives a key's value or says what is wrong."""

    def __init__(self, value: Any, place: str) -> None:
        if not isinstance(value, dict):
            raise InputError(f"{place or 'the request'}: expected an object, got {shown(value)}.")
        self.values = value
        self.place = f"{place} (id {value['id']})" if place and _is_whole(value.get("id"), LARGEST_ID) else place

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def at(self, key: str) -> str:
        return f"{self.place}: {key}" if self.place else key

    def refuse(self, key: str, cause: str) -> NoReturn:
        raise InputError(f"{self.at(key)}: {cause}")

    def expected(self, key: str, what: str) -> NoReturn:
        self.refuse(key, f"expected {what}, got {shown(self.values[key])}." if key in self else "must be given.")

    def id(self, key: str = "id") -> int:
        if not _is_whole(self.values.get(key), LARGEST_ID):
            self.expected(key, "a whole number that is not negative")
        return int(self.values[key])

    def whole(self, key: str, default: Any = 0, most: int = LATEST) -> Any:
        if key in self and not _is_whole(self.values[key], most):
            self.expected(key, f"a whole number from 0 to {most:,}")
        return self.values.get(key, default)

    def number(self, key: str, default: float) -> float:
        if key in self and not _is_number(self.values[key]):
            self.expected(key, "a number")
        return float(self.values.get(key, default))

    def text(self, key: str) -> str:
        if not isinstance(value := self.values.get(key, ""), str):
            self.expected(key, "text")
        return value

    def wholes(self, key: str) -> tuple[int, ...]:
        if not isinstance(value := self.values.get(key, []), list) or not all(map(_is_whole, value)):
            self.expected(key, f"a list of whole numbers from 0 to {LATEST:,}")
        return tuple(value)

    def amount(self, key: str, size: int) -> Amount:
        if key not in self:
            return (0,) * size
        if len(amount := self.wholes(key)) != size:
            self.refuse(key, f"has {len(amount)} numbers, but the first vehicle's capacity has {size}.")
        return amount

    def coordinates(self, key: str) -> tuple[float, float] | None:
        if key not in self:
            return None
        value = self.values[key]
        if not isinstance(value, list) or len(value) < 2 or not all(map(_is_number, value[:2])):
            self.expected(key, "[lon, lat]")
        return float(value[0]), float(value[1])

    def per_type(self, key: str) -> dict[str, int]:
        times = self.child(key)
        if "" in times:
            self.refuse(key, "a type's name must not be empty.")
        return {name: times.whole(name) for name in times.values}

    def window(self, key: str) -> Window:
        return self._window(key, self.values[key]) if key in self else ALWAYS

    def windows(self, key: str) -> tuple[Window, ...]:
        if key not in self:
            return (ALWAYS,)
        if not isinstance(given := self.values[key], list) or not given:
            self.expected(key, "a list of one or more [open, close]")
        windows = sorted(self._window(key, each) for each in given)
        for first, second in pairwise(windows):
            if second[0] <= first[1]:
                self.refuse(key, f"{list(first)} and {list(second)} overlap or touch. Make them one.")
        return tuple(windows)

    def _window(self, key: str, value: Any) -> Window:
        if not isinstance(value, list) or len(value) < 2 or not all(map(_is_whole, value[:2])):
            self.refuse(key, f"expected [open, close] in whole seconds up to {LATEST:,}, got {shown(value)}.")
        if value[0] > value[1]:
            self.refuse(key, f"closes at {value[1]}, before it opens at {value[0]}.")
        return value[0], value[1]

    def count(self, key: str) -> int:
        return len(items) if isinstance(items := self.values.get(key), list) else 0

    def child(self, key: str) -> "Fields":
        """An object that may be left out."""
        return Fields(self.values.get(key, {}), self.at(key))

    def children(self, key: str) -> Iterator["Fields"]:
        if not isinstance(items := self.values.get(key, []), list):
            self.expected(key, "a list")
        return (Fields(item, f"{self.at(key)}[{index}]") for index, item in enumerate(items))

    def matrix(self, key: str) -> Matrix | None:
        if key not in self:
            return None
        if not isinstance(rows := self.values[key], list) or not rows:
            self.expected(key, "a square matrix")
        cells = array("I")
        for index, row in enumerate(rows):
            if not isinstance(row, list) or len(row) != len(rows):
                self.refuse(key, f"row {index} is not a list of {len(rows)} numbers, so the matrix is not square.")
            try:
                if set(map(type, row)) != {int}:
                    raise TypeError
                cells.fromlist(row)
            except (TypeError, OverflowError):
                column = next(at for at, cell in enumerate(row) if not _is_whole(cell))
                cause = f"expected a whole number from 0 to {LATEST:,}, got {shown(row[column])}."
                self.refuse(key, f"row {index}, column {column}: {cause}")
        return np.frombuffer(cells, np.uint32).reshape(len(rows), len(rows))
