"""Which stops a step tries to insert, and in what order."""

import math

from ...core import (
    NONE,
    POOLED,
    Floats,
    Ints,
    Model,
    Solution,
    below,
    compiled,
    deferred,
    enable,
    group_is_served,
    inlined,
    is_freed,
    is_reload,
    score,
    shuffle,
    uniform,
)
from .visits import count_prizes

RANDOM, HEAVY, FAR, NEAR, TIGHT, EARLY, LATE = range(7)
# Stops that were unserved before the step get another try, this many at a time.
RETRIES = 6
# Sorting by insertion is the quickest way for the few stops of an ordinary step, and too slow for many.
MAX_SORTED = 200
# The most optional stops that are tried together.
MAX_BULK = 400


@inlined
def is_candidate(solution: Solution, stop: int) -> bool:
    """Whether a stop in the pool is to be quoted. A shipment goes by its origin, and reloads have their own ways."""
    model = solution.model
    if model.has_shipments and model.links[stop].partner != NONE and not model.links[stop].is_origin:
        return bool(solution.nodes[model.links[stop].partner].route != POOLED)
    return not (is_reload(model, stop) or group_is_served(solution, stop))


@inlined
def _list(solution: Solution, stop: int, stops: Ints, count: int) -> int:
    stops[count] = stop
    return count + is_candidate(solution, stop)


@compiled
def gather(solution: Solution, stops: Ints) -> int:
    """List the stops that the step freed, and a few that were unserved before: near those, and anywhere."""
    count, older = 0, solution.pool_size
    while older > 0 and is_freed(solution, solution.pool[older - 1]):
        older -= 1
        count = _list(solution, solution.pool[older], stops, count)
    if older <= RETRIES:
        for index in range(older):
            count = _list(solution, solution.pool[index], stops, count)
        return count
    freed = count
    for _ in range(RETRIES):
        anywhere = solution.pool[below(solution, older)]
        count = _list(solution, anywhere, stops, count)
        if count > freed:
            break
    if count == freed and not solution.model.has_shipments and score(solution).missing <= freed:
        return count
    centre = stops[below(solution, freed)] if freed and uniform(solution) < 0.8 else anywhere
    for stop in solution.model.neighbours[centre]:
        waiting = solution.nodes[stop].route == POOLED and not is_freed(solution, stop)
        if waiting and stop != anywhere and uniform(solution) < 0.7:
            count = _list(solution, stop, stops, count)
            if count == freed + RETRIES:
                break
    return count


def has_prizes(_: object, model: Model) -> bool:
    """Whether some optional stop costs anything to leave out. If so, `gather_bulk` is compiled."""
    if found := count_prizes(model) > 0:
        enable(gather_bulk)
    return found


@deferred
def gather_bulk(solution: Solution, stops: Ints, count: int) -> int:
    """Add many unserved stops to the list, from a random one outwards. Long lists are as rare as they are dear."""
    model, seed, first = solution.model, solution.pool[below(solution, solution.pool_size)], count
    wanted = int(2 * math.pow(MAX_BULK / 2, uniform(solution)))
    if uniform(solution) * wanted > 4 * RETRIES or is_freed(solution, seed):
        return count
    for rank in range(-1, model.neighbours.shape[1]):
        stop = seed if rank < 0 else model.neighbours[seed, rank]
        if count < first + wanted and solution.nodes[stop].route == POOLED and not is_freed(solution, stop):
            count = _list(solution, stop, stops, count)
    # A stop that is listed twice is found on a route the second time, or gets another try.
    offset = below(solution, solution.pool_size)
    for index in range(min(solution.pool_size, wanted) if wanted > model.neighbours.shape[1] else 0):
        count = _list(solution, solution.pool[(offset + index) % solution.pool_size], stops, count)
    return count


@inlined
def _urgency(solution: Solution, stop: int, order: int) -> float:
    details = solution.model.stop_data[stop]
    if order == HEAVY:
        return -details.load
    if order in (FAR, NEAR):
        return details.depot_distance if order == NEAR else -details.depot_distance
    if order == TIGHT:
        return details.closes - details.opens
    return details.opens if order == EARLY else -details.closes


@compiled
def arrange(solution: Solution, stops: Ints, keys: Floats) -> None:
    """Put the stops in one of several orders, chosen at random with Christiaens and Vanden Berghe's weights."""
    shuffle(solution, stops)
    draw = below(solution, 17 if solution.model.timed else 11)
    if draw < 4 or len(stops) > MAX_SORTED:
        return
    order = HEAVY if draw < 8 else FAR if draw < 10 else NEAR if draw < 11 else TIGHT + (draw - 11) // 2
    for index in range(len(stops)):
        stop, key = stops[index], _urgency(solution, stops[index], order)
        while index > 0 and keys[index - 1] > key:
            stops[index], keys[index] = stops[index - 1], keys[index - 1]
            index -= 1
        stops[index], keys[index] = stop, key
