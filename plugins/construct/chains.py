"""The routes of the savings method while they grow: chains of stops that can be joined at either end."""

from math import inf

from ...core import (
    NONE,
    TOLERANCE,
    Floats,
    Int32,
    Int32Grid,
    Ints,
    Record,
    Solution,
    Struct,
    Table,
    compiled,
    distance,
    finish,
    home,
    inlined,
    price_route,
    route_fits,
    travel_time,
)
from .heap import Heap, pop, push
from .savings import Saving, Sizes

# An end is given up once its failed joins have walked this many stops, which bounds the time on long routes.
MAX_FAILED_WORK = 1500


class Link(Record):
    """A stop in a chain. All but `one` and `other`, its neighbours in no particular order, matter only at an end."""

    one: Int32
    other: Int32
    # The chain's other end; NONE inside a chain, and for stops that are not being routed.
    far_end: Int32
    # Whether the chain is driven from this end.
    leads: Int32
    length: Int32
    walked: Int32
    load: float
    cost: float
    way_out: float
    way_back: float
    # Its newest key in the heap, and a bit for each of its neighbours that it failed to join.
    key: float
    refused: int


class Chains(Struct):
    """The savings method at work on one depot's stops."""

    links: Table[Link]
    heap: Heap
    stops: Ints
    saving: Saving
    shape: float
    sizes: Sizes
    # The vehicles on which a joined route is tried, largest first; what the first holds, and pays per distance.
    vehicles: Ints
    capacity: float
    rate: float
    # Whether a join needs no walk, since the direction is immaterial and the load is the only limit.
    simple: bool


@compiled
def begin_chains(solution: Solution, chains: Chains, stops: Ints) -> None:
    """Make each stop a chain of its own, and work out the `rate`."""
    model, lead = solution.model, chains.vehicles[0]
    length = duration = 0.0
    for index, stop in enumerate(stops):
        link = chains.links[stop]
        link.one, link.other, link.far_end, link.leads, link.length = NONE, NONE, stop, 1, 1
        link.load, link.walked = model.stop_data[stop].load, 0
        link.way_out = distance(model, lead, home(model, lead), stop)
        link.way_back = distance(model, lead, stop, finish(model, lead))
        if not chains.simple:
            link.cost = _price(solution, chains, stops[index : index + 1])
            length += link.way_out
            duration += travel_time(model, lead, home(model, lead), stop, link.way_out)
    vehicle_type = model.vehicle_types[lead]
    rate = vehicle_type.distance_cost + (vehicle_type.time_cost * duration / length if length else 0.0)
    chains.rate = rate if rate > 0 else model.unit_cost / model.distance_scale


@compiled
def _price(solution: Solution, chains: Chains, stops: Ints) -> float:
    """The route's cost on the first vehicle that it fits."""
    for vehicle in chains.vehicles:
        cost = price_route(solution, vehicle, stops)
        # At a construction's penalty weights, a low price shows that the route fits, and saves a second walk.
        if cost < solution.model.missing_cost or route_fits(solution, vehicle, stops):
            return cost
    return inf


@compiled
def unroll(chains: Chains, end: int, stops: Ints) -> int:
    """Write out a chain from one of its ends, and return its length."""
    before, stop, length = NONE, end, chains.links[end].length
    for index in range(length):
        stops[index], link = stop, chains.links[stop]
        before, stop = stop, link.other if link.one == before else link.one
    return length


@inlined
def _best_partner(solution: Solution, chains: Chains, stop: int, near: Int32Grid, width: int) -> tuple[float, int]:
    """The greatest saving at this end, and the partner's rank among its neighbours."""
    model, own, lead = solution.model, chains.links[stop], chains.vehicles[0]
    best, best_rank = -TOLERANCE, NONE
    for rank in range(width):
        partner = near[stop, rank]
        link = chains.links[partner]
        if link.far_end == NONE or link.far_end == stop or own.refused >> rank & 1:
            continue
        if own.load + link.load > chains.capacity + TOLERANCE / 2:
            continue
        saved = own.way_back + link.way_out - chains.shape * distance(model, lead, stop, partner)
        if not chains.simple:
            saved = max(saved, link.way_back + own.way_out - chains.shape * distance(model, lead, partner, stop))
        saved = chains.rate * saved + chains.saving.bonus(chains.sizes, own.load, link.load)
        if saved > best:
            best, best_rank = saved, rank
    return best, best_rank


@compiled
def _price_joined(solution: Solution, chains: Chains, last: int, first: int) -> float:
    """The cost of driving one chain up to its end `last`, and then another from its end `first`."""
    count = unroll(chains, chains.links[last].far_end, chains.stops)
    count += unroll(chains, first, chains.stops[count:])
    return _price(solution, chains, chains.stops[:count])


@inlined
def _tie(link: Link, partner: int) -> None:
    link.one, link.other, link.far_end = partner, link.one, NONE


@compiled
def _join(solution: Solution, chains: Chains, last: int, first: int) -> bool:
    """Join two chains in the cheaper direction, unless the route would break a limit or cost more than the two."""
    links, cost = chains.links, 0.0
    load, length = links[last].load + links[first].load, links[last].length + links[first].length
    if not chains.simple:
        cost, mirrored = _price_joined(solution, chains, last, first), _price_joined(solution, chains, first, last)
        if min(cost, mirrored) == inf or min(cost, mirrored) > links[last].cost + links[first].cost + TOLERANCE:
            links[last].walked += length
            return False
        if mirrored < cost:
            cost, last, first = mirrored, first, last
    start, end = links[last].far_end, links[first].far_end
    _tie(links[last], first)
    _tie(links[first], last)
    for own, far in ((start, end), (end, start)):
        link = links[own]
        link.far_end, link.leads, link.load, link.length, link.cost = far, own == start, load, length, cost
        # A fleet-mix saving may have grown with the load.
        link.key = inf
        push(chains.heap, inf, own)
    return True


@compiled
def join_chains(solution: Solution, chains: Chains, ends: Ints, near: Int32Grid, width: int) -> int:
    """Join chains, greatest saving first, each end with one of its first `width` neighbours. Returns how many times.

    The heap holds ends rather than pairs. An end's key is the best saving it had when last looked at.
    """
    links, heap, joins = chains.links, chains.heap, 0
    for stop in ends:
        links[stop].key, links[stop].refused = inf, 0
        push(heap, inf, stop)
    while heap.size:
        key, stop = pop(heap)
        link = links[stop]
        if link.far_end == NONE or key != link.key or link.walked > MAX_FAILED_WORK:
            continue
        link.key, rank = _best_partner(solution, chains, stop, near, width)
        if rank == NONE:
            continue
        if link.key >= key:
            if _join(solution, chains, stop, near[stop, rank]):
                joins += 1
                continue
            link.refused |= 1 << rank
        push(heap, link.key, stop)
    return joins


@compiled
def list_near_ends(solution: Solution, vehicle: int, ends: Ints, near: Int32Grid, lengths: Floats) -> None:
    """Fill each end's row of `near` with the nearest of the other ends, as many as `lengths` holds."""
    for stop in ends:
        lengths[:] = inf
        for other in ends:
            length, rank = distance(solution.model, vehicle, stop, other), len(lengths) - 1
            if length < lengths[rank] and other != stop:
                while rank > 0 and lengths[rank - 1] > length:
                    lengths[rank], near[stop, rank] = lengths[rank - 1], near[stop, rank - 1]
                    rank -= 1
                lengths[rank], near[stop, rank] = length, other
