"""Columns: the user's own data about stops, vehicles and depots, as a rule declares and receives it."""

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, Literal

import attrs
import numpy as np
from attrs import evolve, frozen
from numpy.typing import NDArray

from ..component import Component
from ..errors import InputError, RouteloomWarning, suggestion
from ..problem import values
from ..problem.records import position, refuse
from .facts import RuleData

Owners = Literal["stops", "vehicles", "depots"]
_TRUTHS = dict.fromkeys(("true", "yes", "y", "x", "1"), True) | dict.fromkeys(("false", "no", "n", "0"), False)


@frozen
class Column:
    """One key in the `data` of stops, vehicles or depots. In a table, it is the column with that title."""

    of: Owners
    key: Any
    holds: type
    default: Any
    at_least: float
    labels: Any

    def clean(self, value: Any) -> Any:
        """A cell as a float, a truth value or text. Raises `InputError` if it is none of the kind."""
        if value is None or (isinstance(value, str) and not value.strip()):
            if self.default is attrs.NOTHING:
                raise InputError("must be given.")
            return self.default
        if self.holds is str:
            return values.label(value)
        if self.holds is bool:
            if (truth := _TRUTHS.get(str(value).strip().lower().removesuffix(".0"))) is None:
                raise InputError(f"expected true or false, got {values.shown(value)}.")
            return truth
        if isinstance(value, str):
            try:
                value = float(value)
            except ValueError:
                raise InputError(f"expected a number, got {values.shown(value)}.") from None
        return values.number(value, max(self.at_least, -values.MAX_NUMBER))


def column(
    of: Owners,
    key: str | Callable[[Any], str],
    holds: type = float,
    *,
    default: Any = attrs.NOTHING,
    at_least: float = -math.inf,
    labels: Sequence[str] | Callable[[Any], Sequence[str]] | None = None,
) -> Any:
    """Declare a field of a rule that holds `data[key]` of each stop, vehicle or depot, by their numbers.

    With `holds=float`, annotate the field `Floats`. With `bool`, annotate it `Ints`. With `str`, annotate it `Ints`
    too: each text becomes its position in `labels`, or -1. Without `labels`, equal texts get equal numbers.
    `key` and `labels` may be functions of the rule, so that parameters can set them. Without a `default`, every
    item must have a value.
    """
    if of not in ("stops", "vehicles", "depots") or holds not in (float, bool, str):
        raise TypeError("a column is of stops, vehicles or depots, and holds float, bool or str")
    declared = Column(of, key, holds, default, at_least, labels)
    facts = {"memory": partial(_read, declared), "column": declared}
    return attrs.field(default=None, init=False, repr=False, eq=False, metadata=facts)


def columns(rule: Component) -> list[Column]:
    """The columns that a rule reads, with their keys and labels settled."""
    fields = attrs.fields(type(rule))
    return [_settled(field.metadata["column"], rule) for field in fields if "column" in field.metadata]


def _settled(declared: Column, rule: Component) -> Column:
    key, labels = (each(rule) if callable(each) else each for each in (declared.key, declared.labels))
    return evolve(declared, key=key, labels=labels)


def _read(declared: Column, rule: Component, model: RuleData) -> NDArray[Any]:
    settled = _settled(declared, rule)
    items = model.stops if settled.of == "stops" else getattr(model.problem, settled.of)
    # Every item of the problem has passed `check_columns`, so one without a value stands for a reload.
    lenient = evolve(settled, default=None) if settled.default is attrs.NOTHING else settled
    cells = [lenient.clean(item.data.get(settled.key)) for item in items]
    if settled.holds is not str:
        return np.array([cell or 0 for cell in cells], np.float64 if settled.holds is float else np.int64)
    labels = sorted(set(cells) - {None}) if settled.labels is None else settled.labels
    numbers = {label: number for number, label in enumerate(labels)}
    return np.array([numbers.get(cell, -1) for cell in cells], np.int64)


def check_columns(rule: Component, problem: Any) -> None:
    """Raise `InputError` for each cell that the rule cannot read."""
    faults: list[str] = []
    for declared in columns(rule):
        for index, item in enumerate(getattr(problem, declared.of)):
            try:
                declared.clean(item.data.get(declared.key))
            except InputError as error:
                faults += error.at(f"{declared.of}{position(index, item.id)}: data: {declared.key}").faults
    refuse(faults)


def warn_of_idle_columns(rule: Component, problem: Any) -> None:
    """Warn of a column that no item has, and of text that differs from a label only in case or spacing."""
    for declared in columns(rule):
        data: list[Mapping[str, Any]] = [item.data for item in getattr(problem, declared.of)]
        subject = f'the rule {rule.name} reads "{declared.key}" of the {declared.of}'
        messages = []
        if data and not any(declared.key in each for each in data):
            messages.append(f"{subject}, but none has it.{suggestion(declared.key, set().union(*data))}")
        elif declared.labels is not None:
            folded = {label.strip().casefold(): label for label in declared.labels}
            for text in sorted({str(each.get(declared.key)) for each in data} - set(declared.labels)):
                if (label := folded.get(text.strip().casefold())) is not None:
                    messages.append(f'{subject}, and does not take "{text}" for "{label}".')
        for message in messages:
            warnings.warn(message, RouteloomWarning, stacklevel=2)
