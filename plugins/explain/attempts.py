"""Building a route with one more stop or shipment, and judging it by every rule of the problem."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from ...core import Priced, Terms, Usage, price_itinerary, route_faults
from .gaps import Gaps, Trial, call_nodes
from .obstacles import Survey
from .timing import timed
from .windows import ceiling

# How many places are tried for a shipment's second stop, and how many routes and depots for a new trip.
MOST_DROPS, MOST_NEW_TRIPS = 4, 2


class Candidate(NamedTuple):
    """A route as it is (`None` for an unused vehicle), and its calls as they would be."""

    terms: Terms
    before: Priced | None
    nodes: list[int]
    is_new_trip: bool = False

    @property
    def where(self) -> str:
        which = "an unused" if self.before is None else "a new trip of" if self.is_new_trip else "a route of"
        return f'{which} vehicle "{self.terms.vehicle.id}"'


class Outcome(NamedTuple):
    """What the plan would cost more, or else the first thing wrong with it."""

    added: float
    objection: str | None


class Attempts:
    """Tries changes to the routes of one period, one at a time."""

    def __init__(self, survey: Survey, usage: Usage) -> None:
        self.survey, self.rules, self.usage = survey, survey.rules, usage

    def in_gaps(self, passed: Sequence[Trial], positions: Sequence[int]) -> Iterator[Candidate]:
        """The first stop in the gaps that passed, each vehicle's best first. A second follows on the same trip."""
        first_stop = self.survey.network.first_stop
        first, *second = (position + first_stop for position in positions)
        ranked = [(rank, trial.terms, *place) for trial in passed for rank, place in enumerate(trial.places)]
        for _, terms, route, index in sorted(ranked, key=lambda entry: entry[0]):
            nodes = call_nodes(self.survey, route)
            end = next((later for later in range(index, len(nodes)) if nodes[later] < first_stop), len(nodes))
            for drop in sorted({*range(index, end)[: MOST_DROPS - 1], end}) if second else (index,):
                yield Candidate(terms, route, [*nodes[:index], first, *nodes[index:drop], *second, *nodes[drop:]])

    def on_new_trips(self, fleet: Iterable[Gaps], positions: Sequence[int]) -> Iterator[Candidate]:
        """The stops by themselves after one more reload, at the end of the routes that end first."""
        network = self.survey.network
        added = [position + network.first_stop for position in positions]
        for gaps in fleet:
            depots = network.reload_depots(gaps.terms.vehicle)[:MOST_NEW_TRIPS]
            for route in sorted(may_reload(gaps), key=lambda priced: priced.route.end)[:MOST_NEW_TRIPS]:
                for depot in depots:
                    nodes = [*call_nodes(self.survey, route), network.node(depot), *added]
                    yield Candidate(gaps.terms, route, nodes, is_new_trip=True)

    @cached_property
    def _shared(self) -> tuple[set[str], float]:
        """What is wrong with the period already, and what its plan rules charge."""
        return set(self.usage.faults()), sum(self.usage.costs().values())

    def judge(self, candidate: Candidate) -> Outcome:
        rules, (terms, before, nodes, _) = self.rules, candidate
        after = price_itinerary(rules, timed(rules, terms, [self.survey.network.places[node] for node in nodes]))
        added = after.route.cost - (before.route.cost if before else 0.0)
        if faults := route_faults(rules, after):
            return Outcome(added, f"the route {faults[0]}")
        if not rules.plan_rules:
            return Outcome(added, None)
        usage = Usage(rules, [after, *(priced for priced in self.usage.routes if priced is not before)])
        known, charged = self._shared
        objection = next((fault for fault in usage.faults() if fault not in known), None)
        return Outcome(added + sum(usage.costs().values()) - charged, objection)


def may_reload(gaps: Gaps) -> list[Priced]:
    """Those of the routes that may have one more reload."""
    vehicle = gaps.terms.vehicle
    routes = filter(None, gaps.routes) if vehicle.reload_depots else ()
    return [priced for priced in routes if len(priced.route.reloads) < ceiling(vehicle.max_reloads)]
