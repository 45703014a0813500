"""Study files: changes to the search space that the components declare."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from attrs import field, frozen

from ...core import InputError, suggestion
from ...core.search.recipe import read_toml
from ..common import FilePath, check_format

FORMAT = 1
RANGE_KEYS = ("low", "high", "log", "step")


@frozen
class StudyFile:
    """`space` has, by dotted key, a value to fix, a list of alternatives, or a range's table."""

    space: dict[str, Any] = field(factory=dict)
    keep: tuple[str, ...] = ()
    only: bool = False


def read_study_file(source: FilePath | Mapping[str, Any] | None) -> StudyFile:
    if source is None:
        return StudyFile()
    document = source if isinstance(source, Mapping) else read_toml(Path(source), "study file")
    check_format(document.get("format", FORMAT), FORMAT, "study file")
    known = ("format", "space", "keep", "only")
    faults = [f'there is no key "{key}".{suggestion(str(key), known)}' for key in document if key not in known]
    space, keep, only = document.get("space", {}), document.get("keep", ()), document.get("only", False)
    if not isinstance(space, Mapping):
        faults.append("space: expected a table of dotted keys.")
    if not (isinstance(keep, list | tuple) and all(isinstance(key, str) for key in keep)):
        faults.append(f'keep: expected a list of keys, as in ["algorithm.ruin"], got {keep!r}.')
    if not isinstance(only, bool):
        faults.append(f"only: expected true or false, got {only!r}.")
    if faults:
        raise InputError(*faults)
    rules: dict[str, Any] = {}
    for key, rule in _rules(space, ""):
        if key in rules:
            raise InputError(f"{key}: is given twice.")
        rules[key] = rule
    return StudyFile(rules, tuple(keep), only)


def _rules(table: Mapping[str, Any], place: str) -> Iterator[tuple[str, Any]]:
    """TOML turns a dotted key without quotes into nested tables; both spellings mean the same here."""
    for name, value in table.items():
        key = f"{place}.{name}".lstrip(".")
        is_table = isinstance(value, Mapping) and len(value) > 0
        if is_table and not any(isinstance(value.get(end), int | float) for end in ("low", "high")):
            yield from _rules(value, key)
        else:
            yield key.removesuffix(".name"), value
