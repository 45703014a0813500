"""Which vehicles may serve which stops, by all the eligibility rules of a problem, for many stops at once."""

from collections.abc import Hashable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from ..native import Ints
from ..native.failures import blaming
from ..plugin.rules import EligibilityRule
from ..problem import Stop, Vehicle
from .asking import ask, ask_sentences

VEHICLES_SHOWN = 3


class Eligibility:
    """Stops are known by their positions in the problem. `rules` has each vehicle's rules, by its id."""

    def __init__(self, stops: Sequence[Stop], rules: Mapping[str, Sequence[EligibilityRule]]) -> None:
        self._stops, self._rules = stops, rules
        # By a rule's identity: the distinct needs, and which of them each stop has.
        self._needs: dict[int, tuple[list[Hashable], Ints]] = {}
        self._answers: dict[tuple[int, str], NDArray[np.bool_]] = {}

    def allowed(self, vehicle: Vehicle, positions: Ints) -> NDArray[np.bool_]:
        """For each of these stops, whether the vehicle may serve it."""
        allowed = np.ones(len(positions), bool)
        for rule in self._rules[vehicle.id]:
            allowed &= self._allowed_by(rule, vehicle, positions)
        return allowed

    def _allowed_by(self, rule: EligibilityRule, vehicle: Vehicle, positions: Ints) -> NDArray[np.bool_]:
        with blaming(rule):
            if id(rule) not in self._needs:
                numbers: dict[Hashable, int] = {}
                kinds = [numbers.setdefault(rule.needs(stop), len(numbers)) for stop in self._stops]
                self._needs[id(rule)] = list(numbers), np.array(kinds, np.int64)
            needs, kind_of = self._needs[id(rule)]
            if (key := (id(rule), vehicle.id)) not in self._answers:
                self._answers[key] = np.array([bool(rule.allows(vehicle, each)) for each in needs], bool)
        return self._answers[key][kind_of[positions]]

    def why_none(self, vehicles: Sequence[Vehicle], position: int) -> str:
        """Why none of these vehicles may serve the stop, in the rules' own words."""
        stop, alone = self._stops[position], np.array([position])
        objections = [
            (vehicle, against)
            for vehicle in vehicles
            if (against := [rule for rule in self._rules[vehicle.id] if not self._allowed_by(rule, vehicle, alone)[0]])
        ]
        if not objections:
            return "no vehicle is free to serve it"
        for rule in objections[0][1] if len(objections) == len(self._rules) else ():
            if all(rule in against for _, against in objections):
                return str(ask(rule, rule.describe_unserved, vehicles, stop))
        causes = [
            f'vehicle "{vehicle.id}" {" and ".join(ask_sentences(rule, rule.describe_visit, vehicle, stop))}'
            for vehicle, (rule, *_) in objections[:VEHICLES_SHOWN]
        ]
        return "; ".join(causes) + "; and no other may serve it" * (len(objections) > VEHICLES_SHOWN)
