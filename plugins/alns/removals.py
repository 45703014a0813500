"""Ropke and Pisinger's random, worst and related removal, and the removal of a whole route.

They take out only the problem's own stops. The algorithm then clears away shipments' other halves and empty trips.
"""

import math

import numpy as np
from attrs import frozen

from ...core import (
    NONE,
    FloatGrid,
    Floats,
    InputError,
    Int32Grid,
    Ints,
    Model,
    Ruin,
    Solution,
    below,
    compiled,
    distance,
    head,
    inlined,
    is_reload,
    is_routed,
    kernel,
    memory,
    parameter,
    random_stop,
    remove,
    uniform,
)

# With more stops than this, worst removal ranks a random sample of so many.
SAMPLE = 128


@frozen
class _Sized(Ruin):
    """Each step draws its number of stops evenly from between two bounds."""

    fewest: int = parameter(4, at_least=1, tune=(2, 10), help="The fewest stops to remove")
    most: int = parameter(25, at_least=1, tune=(10, 100), log=True, help="The most stops to remove")
    share: float = parameter(0.4, above=0, at_most=1, help="The most, as a share of all stops, if that is fewer")

    def check(self) -> None:
        if self.fewest > self.most:
            raise InputError(f"fewest is {self.fewest}, which is more than most, {self.most}.")


@inlined
def _draw_size(solution: Solution, fewest: int, most: int, share: float) -> int:
    most = min(most, int(share * min(solution.scope_size, solution.model.visit_count)))
    return fewest + below(solution, max(most - fewest, 0) + 1)


@inlined
def _is_removable(solution: Solution, stop: int) -> bool:
    return is_routed(solution, stop) and not is_reload(solution.model, stop)


@compiled
def _any_routed(solution: Solution) -> int:
    """A random stop that is on a route, or NONE."""
    for _ in range(20):
        stop = random_stop(solution)
        if _is_removable(solution, stop):
            return stop
    first = below(solution, solution.scope_size)
    for turn in range(solution.scope_size):
        stop = solution.scope[(first + turn) % solution.scope_size]
        if _is_removable(solution, stop):
            return int(stop)
    return NONE


@inlined
def _draw_rank(solution: Solution, count: int, determinism: float) -> int:
    """A position in a list of candidates. The greater the determinism, the likelier it is near the front."""
    return int(math.pow(uniform(solution), determinism) * count)


@frozen
class RandomRemoval(_Sized):
    """Remove stops at random."""

    name = "random"

    @kernel
    def ruin(self, solution: Solution) -> None:
        for _ in range(_draw_size(solution, self.fewest, self.most, self.share)):
            stop = _any_routed(solution)
            if stop == NONE:
                return
            remove(solution, stop, 1)


@inlined
def _saving(solution: Solution, stop: int) -> float:
    """The cost of the stop's detour, or of its whole route if it is alone."""
    model, node = solution.model, solution.nodes[stop]
    route, before = solution.routes[node.route], solution.nodes[node.pred]
    detour = before.leg + node.leg - distance(model, route.vehicle, before.place, solution.nodes[node.succ].place)
    # Where only time costs money, distance stands in for it.
    rate = model.vehicle_types[route.vehicle].distance_cost or model.unit_cost / model.distance_scale
    return float(route.cost if route.stop_count == 1 else rate * detour)


@compiled
def _select(keys: Floats, stops: Ints, rank: int) -> None:
    """Rearrange both arrays so that the key of this rank, counted from the greatest, is in its place (quickselect)."""
    low, high = 0, len(keys) - 1
    while low < high:
        pivot, chosen, split = keys[rank], stops[rank], low
        keys[rank], stops[rank] = keys[high], stops[high]
        # Without a branch, since half of them would be mispredicted.
        for index in range(low, high):
            key, stop = keys[index], stops[index]
            keys[index], stops[index], keys[split], stops[split] = keys[split], stops[split], key, stop
            split += key > pivot
        keys[high], stops[high], keys[split], stops[split] = keys[split], stops[split], pivot, chosen
        low, high = split + 1 if split <= rank else low, split - 1 if split >= rank else high


@compiled
def _sample_routed(solution: Solution, stops: Ints) -> int:
    """List every routed stop, or one from each of `len(stops)` equal stretches of them. Returns the count."""
    count, size, stretches = 0, solution.scope_size, min(solution.scope_size, len(stops))
    for stretch in range(stretches):
        first, end = stretch * size // stretches, (stretch + 1) * size // stretches
        stops[count] = stop = solution.scope[first + below(solution, end - first)]
        count += _is_removable(solution, stop)
    return count


@frozen
class WorstRemoval(_Sized):
    """Remove, one by one, stops whose detours cost much. Of more than 128 stops, it ranks a random sample."""

    name = "worst"
    determinism: float = parameter(
        3.0, at_least=1, tune=(1, 10), help="How strictly the worst go first; 1 is at random"
    )
    stops: Ints = memory(lambda self, model: np.zeros(max(SAMPLE, self.most), np.int64))
    savings: Floats = memory(lambda self, model: np.zeros(max(SAMPLE, self.most)))

    @kernel
    def ruin(self, solution: Solution) -> None:
        stops, savings, count = self.stops, self.savings, _sample_routed(solution, self.stops)
        for index in range(count):
            savings[index] = _saving(solution, stops[index])
        for _ in range(min(_draw_size(solution, self.fewest, self.most, self.share), count)):
            rank = _draw_rank(solution, count, self.determinism)
            _select(savings[:count], stops[:count], rank)
            before = solution.nodes[stops[rank]].pred
            following = remove(solution, stops[rank], 1)
            count -= 1
            stops[rank], savings[rank] = stops[count], savings[count]
            for index in range(count):
                if stops[index] == before or stops[index] == following:
                    savings[index] = _saving(solution, stops[index])


@compiled
def _measure_neighbours(model: Model, lengths: FloatGrid) -> None:
    """The distance from each stop to each neighbour; between shipments, that of their other stops is added."""
    for stop in range(len(lengths)):
        for rank, other in enumerate(model.neighbours[stop]):
            lengths[stop, rank] = distance(model, 0, stop, other)
            if model.has_shipments:
                ours, theirs = model.links[stop].partner, model.links[other].partner
                linked = ours != NONE and theirs != NONE
                lengths[stop, rank] += distance(model, 0, ours, theirs) if linked else lengths[stop, rank]


def _rank_neighbours(removal: "RelatedRemoval", model: Model) -> Int32Grid:
    """Each stop's neighbours, the most related first. Each term counts as a share of its greatest among them."""
    neighbours, facts = model.neighbours, model.stop_data.column
    lengths = np.zeros(neighbours.shape)
    _measure_neighbours(model, lengths)
    opens, closes = facts("opens"), facts("closes")
    moments = np.where(closes < 1e15, np.maximum(opens, 0) / 2 + closes / 2, np.maximum(opens, 0))
    differences = (np.abs(values[neighbours] - values[:, None]) for values in (moments, facts("load")))
    weights = removal.distance, removal.time, removal.load
    remoteness = sum(
        weight * term / np.maximum(term.max(axis=1, initial=0, keepdims=True), 1e-300)
        for weight, term in zip(weights, (lengths, *differences), strict=True)
    )
    return np.take_along_axis(neighbours, np.argsort(remoteness, axis=1, kind="stable"), axis=1)


@compiled
def _routed_at(solution: Solution, candidates: Int32Grid, stop: int, rank: int) -> int:
    """The routed one of this rank among the stop's candidates, or the last of them, or NONE."""
    found = NONE
    for other in candidates[stop]:
        if _is_removable(solution, other):
            found, rank = other, rank - 1
            if rank < 0:
                break
    return found


@frozen
class RelatedRemoval(_Sized):
    """Shaw's removal: take a random stop, and then stops that resemble one already taken in place, window and load."""

    name = "related"
    determinism: float = parameter(
        6.0, at_least=1, tune=(2, 15), help="How strictly the most related go first; 1 is any of the 64 nearest"
    )
    distance: float = parameter(9.0, at_least=0, tune=(1, 10), help="The weight of the distance between two stops")
    time: float = parameter(3.0, at_least=0, tune=(0, 10), help="That of the time between their windows")
    load: float = parameter(2.0, at_least=0, tune=(0, 10), help="That of the difference in their loads")
    related: Int32Grid = memory(_rank_neighbours)
    taken: Ints = memory(lambda self, model: np.zeros(model.stop_count, np.int64))

    @kernel
    def ruin(self, solution: Solution) -> None:
        for count in range(_draw_size(solution, self.fewest, self.most, self.share)):
            stop = NONE
            if count:
                rank = _draw_rank(solution, self.related.shape[1], self.determinism)
                stop = _routed_at(solution, self.related, self.taken[below(solution, count)], rank)
            stop = _any_routed(solution) if stop == NONE else stop
            if stop == NONE:
                return
            remove(solution, stop, 1)
            self.taken[count] = stop


@frozen
class RouteRemoval(Ruin):
    """Remove all the stops of a random route, or a random stretch of it if it is long."""

    name = "route"
    most: int = parameter(30, at_least=1, tune=(10, 100), log=True, help="The most stops to remove")

    @kernel
    def ruin(self, solution: Solution) -> None:
        if solution.route_count == 0:
            return
        route = solution.route_ids[below(solution, solution.route_count)]
        node = solution.nodes[head(solution, route)].succ
        for _ in range(below(solution, max(solution.routes[route].stop_count - self.most, 0) + 1)):
            node = solution.nodes[node].succ
        remove(solution, node, self.most)
