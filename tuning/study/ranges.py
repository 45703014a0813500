"""The range of one number: as its field declares it, or as a study file does."""

from collections.abc import Mapping
from typing import Any

from ...core import InputError, Parameter, suggestion
from .space import Choice, Fixed, Node, Range
from .study_file import RANGE_KEYS


def declared_range(field: Parameter, key: str, start: float | None) -> Node:
    """The field's own range, stretched to hold the recipe's value: whoever chose that had a reason."""
    assert field.tune is not None
    low, high = field.tune
    whole = field.type == "int"
    if start is None:
        return Choice(key, {"none": Fixed(None), "set": Range(f"{key}[set]", low, high, whole, field.log)})
    if field.log and start <= 0:
        return Choice(key, {f"{start:g}": Fixed(start), "set": Range(f"{key}[set]", low, high, whole, field.log)})
    return Range(key, min(low, start), max(high, start), whole, field.log)


def given_range(field: Parameter, key: str, rule: Mapping[str, Any]) -> Node:
    """A study file's range. An end that it leaves out is the field's own, and so is the scale."""
    if field.type not in ("int", "float"):
        raise InputError("this is no number, so it takes a value or a list of alternatives, not a range.")
    if unknown := [name for name in rule if name not in RANGE_KEYS]:
        raise InputError(*(f'a range has no "{name}".{suggestion(str(name), RANGE_KEYS)}' for name in unknown))
    ends = dict(zip(("low", "high"), field.tune or (), strict=False)) | dict(rule)
    if not rule or "low" not in ends or "high" not in ends:
        raise InputError("a range needs both low and high.")
    low, high = (_accepted(field, ends[end], end) for end in ("low", "high"))
    step = _accepted(Parameter("step", field.type, None, optional=True, above=0), rule.get("step"), "step")
    log = _accepted(Parameter("log", "bool", False), rule.get("log", field.log and step is None and low > 0), "log")
    if low > high:
        raise InputError(f"low, {low:g}, is above high, {high:g}.")
    if log and (low <= 0 or step is not None):
        raise InputError("a range on a log scale lies above 0 and has no step.")
    if step is not None and not Range(key, low, high, False, step=step).holds(high):
        raise InputError(f"steps of {step:g} do not lead from {low:g} to {high:g}.")
    return Fixed(low) if low == high else Range(key, low, high, field.type == "int", log, step)


def _accepted(field: Parameter, value: Any, name: str) -> Any:
    try:
        return field.accept(value)
    except InputError as error:
        raise error.at(name) from None
