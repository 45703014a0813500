"""Penalty shapes as linear pieces."""

from itertools import pairwise
from typing import NamedTuple

from ...core import Penalty, closed_form_of
from .program import Program, Sum


class Shape(NamedTuple):
    """A flat price for any delay, then each piece's (first delay, slope)."""

    jump: float
    pieces: tuple[tuple[float, float], ...]


def shape_of(penalty: Penalty) -> Shape | None:
    """The penalty as pieces, or `None` if it offers none."""
    if (pieces := penalty.pieces()) is not None:
        return Shape(0.0, pieces)
    form = closed_form_of(penalty)
    return None if form is None else Shape(*form)


def charge_delay(program: Program, penalty: Penalty, weight: float, delay: Sum, longest: float) -> None:
    """Add weight times the penalty of `delay`, which may be negative and is at most `longest`."""
    if not weight or longest <= 0:
        return
    shape = shape_of(penalty)
    assert shape is not None, "other shapes are refused before a program is built"
    if shape.jump:
        program.at_most(delay, [(program.choice(weight * shape.jump), longest)])
    pieces = [piece for piece in shape.pieces if piece[0] < longest]
    lengths = [end - first for (first, _), (end, _) in pairwise([*pieces, (longest, 0.0)])]
    parts = [program.amount(length, weight * slope) for length, (_, slope) in zip(lengths, pieces, strict=True)]
    program.at_most(delay, [(part, 1.0) for part in parts])
    if any(first[1] > second[1] for first, second in pairwise(pieces)):
        # A cheaper piece would be used first, unless each may begin only when the one before is full.
        for index in range(1, len(parts)):
            begun = program.choice()
            program.at_most([(parts[index], 1.0)], [(begun, lengths[index])])
            program.at_most([(begun, lengths[index - 1])], [(parts[index - 1], 1.0)])
