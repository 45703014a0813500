"""A state of the day with its problem: timed, priced and judged."""

import math
import re
from functools import cached_property

from attrs import evolve

from ...core import InputError, Plan, Problem, Registry, Rules, Verdict, build_plan, check
from ...replanning.earlier import itineraries_of
from ..notices import collecting
from .lanes import replaced, with_spares
from .present import Present
from .state import Lane, State, StopKey

_ROUTE = re.compile(r"\broute (\d+) \(")


class Board:
    def __init__(self, state: State, problem: Problem, registry: Registry) -> None:
        self.state, self.problem, self.registry = state, problem, registry

    @cached_property
    def rules(self) -> Rules:
        return Rules(self.problem, self.registry)

    @cached_property
    def present(self) -> Present:
        return Present(self.rules, self.state.now)

    @cached_property
    def verdict(self) -> Verdict:
        if not self.state.used:
            # Before the first search there is no need to say, stop by stop, why it is on no route.
            plan = build_plan(self.rules, [], explain=False)
            return Verdict(plan.cost, (), len(plan.unserved), plan)
        with collecting([]):
            verdict = check(self.problem, [lane.itinerary for lane in self.state.used], self.registry.plugins)
        return evolve(verdict, broken=tuple(text for text in verdict.broken if not text.endswith(" is on no route")))

    @property
    def plan(self) -> Plan:
        return self.verdict.plan

    def faults(self) -> list[tuple[Lane | None, str]]:
        """Each broken rule as a sentence, with its lane unless it is the whole plan's."""
        leads = ((_ROUTE.match(text), text) for text in self.verdict.broken)
        return [(self.state.used[int(lead[1]) - 1] if lead else None, self.reworded(text)) for lead, text in leads]

    def reworded(self, text: str) -> str:
        """The sentence with the lanes' names in place of the routes' numbers."""
        used = self.state.used
        for number in {int(found) for found in _ROUTE.findall(text)} & set(range(1, len(used) + 1)):
            text = text.replace(f"route {number} ({used[number - 1].itinerary.vehicle})", used[number - 1].name)
        return text

    def lane(self, key: int) -> Lane:
        if (found := next((lane for lane in self.state.lanes if lane.key == key), None)) is None:
            raise InputError(f"there is no route {key}.")
        return found

    def stop(self, position: int) -> StopKey:
        if position >= len(self.problem.stops):
            raise InputError(f"there is no stop {position}.")
        return self.problem.stops[position].period, self.problem.stops[position].id

    def after(self, state: State, problem: Problem | None = None) -> "Board":
        """The board of a state that follows this one. Its routes without times get them."""
        board = Board(state, problem or self.problem, self.registry)
        earlier, lanes = {lane.key: lane.itinerary for lane in self.state.lanes}, []
        for lane in state.lanes:
            if (route := lane.itinerary).stops and route.starts is None:
                with collecting([]):
                    [route] = board.present.timed(self.present.commitment(earlier.get(lane.key, route)), [route])
            lanes.append(evolve(lane, itinerary=route))
        board.state = with_spares(evolve(state, lanes=tuple(lanes)), board.problem)
        if not all(math.isfinite(route.cost + route.end + route.distance) for route in board.plan.routes):
            raise InputError(*(f"{text}." for _, text in board.faults()))
        # Only the plan knows when a vehicle arrives at a reload.
        priced = zip(board.state.used, itineraries_of(board.plan), strict=True)
        board.state = replaced(board.state, *(evolve(lane, itinerary=route) for lane, route in priced))
        return board
