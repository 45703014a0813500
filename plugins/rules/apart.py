"""Goods that must not travel together."""

from typing import NamedTuple

import numpy as np
from attrs import frozen

from ...core import InputError, Ints, Leg, RouteFacts, SegmentRule, column, kernel, memory, parameter

MAX_LABELS = 63


class Aboard(NamedTuple):
    """A bit for each kind of goods on the stretch, and its number of stops with goods that some pair names."""

    goods: int
    stops: int


@frozen
class Apart(SegmentRule):
    """Stops whose values in one of the user's columns form a pair never share a trip."""

    name = "apart"
    per_trip = True
    monotone = True
    orderless = True
    key: str = parameter(help="The column of the stops, or key in their data, that names their goods")
    pairs: tuple[tuple[str, str], ...] = parameter(help="Each pair of values that must stay apart")
    goods: Ints = column("stops", lambda self: self.key, str, default=None, labels=lambda self: self.labels())
    masks: Ints = memory(lambda self, model: np.array([self.mask(pair) for pair in self.pairs], np.int64))

    def labels(self) -> list[str]:
        return sorted({label for pair in self.pairs for label in pair})

    def mask(self, pair: tuple[str, str]) -> int:
        return sum(1 << self.labels().index(label) for label in pair)

    def check(self) -> None:
        for first, second in self.pairs:
            if first == second:
                raise InputError(f'pairs: "{first}" is paired with itself.')
        if len(self.labels()) > MAX_LABELS:
            raise InputError(f"pairs: they may name {MAX_LABELS} values. Put the rest in a second rule.")

    @kernel
    def visit(self, vehicle: int, stop: int) -> Aboard:
        return Aboard(1 << int(self.goods[stop]), 1) if self.goods[stop] >= 0 else Aboard(0, 0)

    @kernel
    def join(self, first: Aboard, leg: Leg, second: Aboard) -> Aboard:
        return Aboard(first.goods | second.goods, first.stops + second.stops)

    @kernel
    def excess_of(self, vehicle: int, whole: Aboard) -> float:
        clashes = 0
        for mask in self.masks:
            clashes += whole.goods & mask == mask
        # Growing with the stops concerned keeps a trip that is already mixed from taking more of them for free.
        return float(clashes * (whole.stops - 1))

    def describe_excess(self, route: RouteFacts) -> list[str]:
        goods = self.summarise(route).goods
        mixed = [pair for pair in self.pairs if goods & self.mask(pair) == self.mask(pair)]
        return [f'carries "{first}" and "{second}" on one trip, which must stay apart' for first, second in mixed]
