"""One period's share of a run: its model, its search, and the best solution that the kernel has verified."""

import json
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from attrs import evolve

from ..audit import Rules, route_faults
from ..audit.routes import Priced, faults_of, price
from ..audit.usage import plan_faults
from ..errors import PluginError
from ..evaluator.creating import heed_rule_costs, new_solution
from ..evaluator.edit import remove
from ..evaluator.ledger import is_feasible
from ..evaluator.snapshot import Snapshot, load, snapshot
from ..evaluator.state import Score
from ..evaluator.workspace import Solution
from ..model.build import build_model
from ..native import clock
from ..native.failures import blaming, describe
from ..problem.plan import Itinerary
from .algorithm import Search
from .itineraries import numbered_routes
from .pins import Pins
from .repairing import make_feasible
from .timetable import Timetable


class PeriodSearch:
    """The search's best is only a claim until `verify` has priced it from scratch, in a solution of its own."""

    def __init__(self, rules: Rules, positions: Sequence[int], start: Sequence[Itinerary], threads: int = 1) -> None:
        self.rules, self.model = rules, build_model(rules, positions, threads=threads)
        heed_rule_costs(self.model)
        self.timetable, self.pins = Timetable(rules, self.model), Pins(self.model)
        self.search: Search | None = None
        load(self.bench, numbered_routes(self.model, start) if start else [])
        self.starts = [snapshot(self.bench)] if self.bench.route_count else []
        self.verified = self._mended()
        # What the search calls its best. Verifying each one would slow the search of large problems.
        self.claimed = self.verified
        self._highest_claim: Score | None = None
        self._unverified = False
        self._next_check, self._open, self._released = 0.0, True, False
        self.notes: dict[str, Any] = {}

    @cached_property
    def bench(self) -> Solution:
        return new_solution(self.model)

    @property
    def has_begun(self) -> bool:
        return self.search is not None or self._released

    @property
    def best(self) -> Snapshot:
        return min(self.verified, self.claimed, key=lambda candidate: candidate.score)

    def begin(self, search: Search) -> None:
        """Take a search that has just started, in place of any that has ended, and verify its first solution."""
        self.search, self._open = search, True
        self.poll()
        self.verify()

    def poll(self) -> bool:
        """Fetch the search's best, and say whether it is better than any before."""
        assert self.search is not None
        before = self.best.score
        with blaming(self.search.algorithm):
            latest = self.search.best()
            if not isinstance(latest, Snapshot):
                raise TypeError(f"best must return a Snapshot, not {latest!r}")
        if self._highest_claim is None or latest.score.beats(self._highest_claim):
            self.claimed, self._highest_claim, self._unverified = latest, latest.score, True
        return self.best.score.beats(before)

    def close(self) -> None:
        """End the search, once, and take its notes."""
        search, was_open, self._open = self.search, self._open, False
        if search is not None and was_open:
            with blaming(search.algorithm):
                search.close()
                self.poll()
                self.notes = json.loads(json.dumps(dict(search.notes()), allow_nan=False, default=lambda x: x.item()))

    def release(self) -> None:
        """If the search has ended and its best is verified, free the working solutions to make room for the plan."""
        if self.search is not None and not (self._open or self._unverified):
            self.search, self._released = None, True
            del self.bench

    def verify_now_and_then(self) -> None:
        """Verify unless that would take more than a hundredth of the time."""
        # Repairing a broken claim may yield the final plan, which must not depend on the clock.
        if not self.claimed.score.broken and clock.now() >= self._next_check:
            began = clock.now()
            self.verify()
            self._next_check = began + 100 * (clock.now() - began)

    def verify(self) -> None:
        """Price the claimed best from scratch, dropping stops if it breaks limits, and keep it if it is better."""
        if not self._unverified:
            return
        claimed, self.claimed, self._unverified = self.claimed, self.verified, False
        assert self.search is not None
        culprit = f"{describe(self.search.algorithm)} returned a broken solution"
        try:
            load(self.bench, _sound(claimed))
        except (ValueError, TypeError) as error:
            raise PluginError(
                f"{culprit}: a stop is repeated, or a stop or vehicle does not exist ({error})."
            ) from error
        valid = is_feasible(self.bench)
        confirmed = self._mended()
        if valid and claimed.times is not None and not self.pins.lacking(claimed):
            timed = self.timetable.itineraries(claimed)
            if not any(route_faults(self.rules, itinerary) for itinerary in timed):
                confirmed = claimed
        if not self.verified.score.beats(confirmed.score):
            self.verified = confirmed
        self.claimed = claimed if claimed.score.broken else self.verified

    def routes(self) -> list[Priced]:
        """The verified routes with their times, each of which the plan's own arithmetic has passed."""
        while True:
            routes = self._priced(self.verified)
            faulty = next((index for index, route in enumerate(routes) if faults_of(self.rules, route)), None)
            if faulty is None and self.rules.plan_rules and plan_faults(self.rules, routes):
                faulty = max(range(len(routes)), key=lambda index: routes[index].late_stops)
            if faulty is None:
                self.pins.refuse_if_lacking(self.verified)
                return sorted(routes, key=self._order)
            # Only rounding at the very edge of a limit, or a plugin that answers differently when compiled, gets here.
            load(self.bench, self.verified)
            remove(self.bench, self.verified.routes()[faulty][1][-1])
            make_feasible(self.bench, None)
            self.verified = self.claimed = snapshot(self.bench)

    def _mended(self) -> Snapshot:
        """What is on the bench, once it breaks no limit and serves the pinned stops."""
        make_feasible(self.bench, None if self.search is None else self.search.context.repair)
        self.pins.restore(self.bench)
        return snapshot(self.bench)

    def rehearse(self, first: int, last: int) -> None:
        """Do the work of `routes` for a slice of the verified stops."""
        whole = self.verified
        starts = np.unique(np.clip(whole.starts, first, last))
        vehicles = whole.vehicles[np.searchsorted(whole.starts, starts[:-1], "right") - 1]
        for route in self._priced(Snapshot(vehicles, starts, whole.stops, whole.score)):
            faults_of(self.rules, route)

    def _priced(self, taken: Snapshot) -> list[Priced]:
        return [price(self.rules, itinerary) for itinerary in self.timetable.itineraries(taken) if itinerary.stops]

    def _order(self, priced: Priced) -> tuple[int, float]:
        return self.rules.fleet[priced.route.vehicle].position, priced.route.start


def _sound(claimed: Snapshot) -> Snapshot:
    """The snapshot with arrays that compiled code can trust to be consistent."""
    vehicles, starts, stops = (np.array(part, np.int64) for part in (claimed.vehicles, claimed.starts, claimed.stops))
    if len(starts) != len(vehicles) + 1 or starts[0] != 0 or starts[-1] != len(stops) or (np.diff(starts) < 0).any():
        raise ValueError("its starts do not divide its stops among its vehicles")
    return evolve(claimed, vehicles=vehicles, starts=starts, stops=stops)
