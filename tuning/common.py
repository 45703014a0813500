"""Small things that studies and campaigns share."""

import hashlib
import json
import os
import warnings
from collections.abc import Callable, Iterable
from typing import Any

from ..core import InputError, Parameter, RouteloomWarning

FilePath = str | os.PathLike[str]
# Takes the share of the work that is done, and a phrase about it.
OnProgress = Callable[[float, str], None]
Log = Callable[[str], None]


def silent(*_: object) -> None:
    """The callback of a caller who gave none."""


def warn(message: str) -> None:
    warnings.warn(message, RouteloomWarning, stacklevel=3)


def digest(document: Any) -> str:
    """A fingerprint of plain data. Stored studies and campaigns hold these, so the method must never change."""
    text = json.dumps(document, sort_keys=True, separators=(",", ":"), default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:20]


def check_format(version: Any, newest: int, what: str) -> None:
    if type(version) is int and version > newest:
        raise InputError(f"this {what} has format {version}, which is newer than {newest}. Upgrade Routeloom.")
    if type(version) is not int or version < 1:
        raise InputError(f"format: expected {newest}, got {version!r}.")


def check_numbers(**given: Any) -> None:
    """Refuse bad arguments, all at once. Each is `None` or a count from 1, except a time limit and a seed."""
    special = {
        "time_limit": Parameter("", "float", None, optional=True, above=0),
        "seed": Parameter("", "int", 1, at_least=0, at_most=2**31),
    }
    count = Parameter("", "int", None, optional=True, at_least=1, at_most=10**15)
    faults: list[str] = []
    for name, value in given.items():
        try:
            special.get(name, count).accept(value)
        except InputError as error:
            faults += error.at(name).faults
    if faults:
        raise InputError(*faults)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Iterable[str], at_most: int = 5) -> str:
    every = list(names)
    rest = f" and {len(every) - at_most} more" if len(every) > at_most else ""
    return ", ".join(every[:at_most]) + rest


def shown(value: Any) -> str:
    """A recipe's value, for reading."""
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(shown, value))}]"
    if isinstance(value, dict):
        rest = ", ".join(f"{key}={shown(item)}" for key, item in value.items() if key != "name")
        return f"{value.get('name', '')}({rest})" if rest else str(value.get("name", ""))
    return str(value).lower() if value is None or isinstance(value, bool) else str(value)


def flattened(document: Any, place: str = "") -> dict[str, Any]:
    """The values of a recipe's nested tables and lists, by dotted key."""
    if not (document and isinstance(document, dict | list)):
        return {place: document}
    parts = document.items() if isinstance(document, dict) else enumerate(document)
    return {key: value for step, part in parts for key, value in flattened(part, f"{place}.{step}".lstrip(".")).items()}
