"""The one `RouteFacts` that the evaluator shows to rules, whose arrays take the length of each route in turn."""

from typing import Any

import numpy as np

from ..model.structs import Model
from ..native import FloatGrid, Floats, Ints, Struct, inlined
from ..native.layout import offsets
from ..plugin.facts import RouteFacts

_PER_VISIT, _PER_LEG = ("visits", "starts", "depots"), ("legs", "travel_times", "loads")
# An array is an address and then its length.
_VISIT_LENGTHS, _LEG_LENGTHS = (
    tuple(offsets(RouteFacts.native_form())[name][0] + 1 for name in names) for names in (_PER_VISIT, _PER_LEG)
)


class FactBuffers(Struct):
    """The same arrays at full length, for writing; and the memory of the facts themselves."""

    visits: Ints
    starts: Floats
    depots: Ints
    legs: Floats
    travel_times: Floats
    loads: FloatGrid
    words: Ints


class RouteView(RouteFacts):
    """Plain Python sees the same lengths as compiled code."""


def _shortened(name: str, word: int) -> Any:
    return property(lambda self: vars(self)[name][: self._words[word]])


for _name, _word in zip(_PER_VISIT + _PER_LEG, _VISIT_LENGTHS + _LEG_LENGTHS, strict=True):
    setattr(RouteView, _name, _shortened(_name, _word))


def new_view(model: Model, load: Floats) -> tuple[RouteView, FactBuffers]:
    size = model.stop_count + 2 if model.rules.read_visits else 0
    arrays: dict[str, Any] = {name: np.zeros(size) for name in ("starts", "legs", "travel_times")}
    arrays |= {"visits": np.zeros(size, np.int64), "depots": np.zeros(size, np.int64)}
    arrays["loads"] = np.zeros((size, model.dimensions))
    view = RouteView(load=load, **arrays)
    return view, FactBuffers(words=view._words, **arrays)


@inlined
def set_length(buffers: FactBuffers, visits: int) -> None:
    for word in _VISIT_LENGTHS:
        buffers.words[word] = visits
    for word in _LEG_LENGTHS:
        buffers.words[word] = visits + 1
