"""Problems as plain data in the JSON shape, and what all stored documents share."""

import copy
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..component import Component, as_spec
from ..errors import InputError
from ..problem import Break, Place, Problem, Product, Profile, Shipment, Vehicle
from ..problem.records import build, defaults, key_of, refuse, unknown_keys
from ..problem.values import is_number, shown

FORMAT = 1
_LOADS = ("demand", "capacity", "size", "pickup", "load", "max_load")
_UNSTORED = ("warnings", "roads")
_LONG_KEYS = ("products", "depots", "vehicles", "stops", "shipments", "matrices")


def without_format(document: Any, what: str) -> dict[str, Any]:
    """The other keys of a document whose format this version can read."""
    if not isinstance(document, Mapping):
        raise InputError(f"expected a {what}, as {{key: value}}, got {shown(document)}.")
    rest = dict(document)
    version = rest.pop("format", None)
    if is_number(version) and version > FORMAT:
        raise InputError(f"this {what} has format {shown(version)}, which is newer than {FORMAT}. Upgrade Routeloom.")
    if version is not None and not (is_number(version) and version == FORMAT):
        raise InputError(f"format: expected {FORMAT}, got {shown(version)}.")
    return rest


def problem_from_dict(document: Mapping[str, Any]) -> Problem:
    """The problem that a mapping in the JSON shape describes. A fault in an item begins like `stops[3]`."""
    given = without_format(document, "problem")
    if "routes" in given and "stops" not in given:
        raise InputError("this is a plan, where a problem is expected.")
    # A misspelt key at this level, such as the matrices', would bring a crowd of misleading faults.
    refuse(unknown_keys(given, ["format", *(key for key in defaults(Problem) if key not in _UNSTORED)]))
    return build(Problem, given)


def problem_to_dict(problem: Problem) -> dict[str, Any]:
    """A problem in the JSON shape. Keys at their default are left out."""
    document = {key: value for key, value in _fields(problem).items() if key not in _UNSTORED}
    long = {key: document.pop(key) for key in _LONG_KEYS if key in document}
    return {"format": FORMAT, **document, **long}


def _fields(record: Any) -> dict[str, Any]:
    document = {}
    for key, default in defaults(record.__class__).items():
        value = getattr(record, key)
        if value is default or (not isinstance(value, np.ndarray) and value == default):
            continue
        if key == "data":
            document[key] = copy.deepcopy(dict(value))
        else:
            document[key_of(key)] = _plain(value[0] if key in _LOADS and len(value) == 1 else value)
    return document


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 2**53 else value
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    if isinstance(value, Place | Vehicle | Product | Profile | Shipment | Break):
        return _fields(value)
    if isinstance(value, Component):
        return as_spec(value)
    if isinstance(value, np.ndarray):
        return [_matrix_row(row) for row in value]
    return {key: _plain(item) for key, item in value.items()} if isinstance(value, Mapping) else value


def _matrix_row(row: Any) -> Any:
    if row.max() == math.inf:
        return [None if entry == math.inf else _plain(entry) for entry in row.tolist()]
    return (row.astype(np.int64) if (row == np.floor(row)).all() else row).tolist()
