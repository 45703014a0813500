"""A carrier's price list."""

from itertools import pairwise
from math import inf

from attrs import frozen

from ...core import TOLERANCE, ClosedForm, InputError, Problem, RouteFacts, RouteRule, Vehicle, kernel, parameter


@frozen
class Tariff(RouteRule):
    """A flat price per route that steps up with its distance."""

    name = "tariff"
    breaks: tuple[float, ...] = parameter(above=0, help="The longest distance of each band but the last, rising")
    prices: tuple[float, ...] = parameter(at_least=0, help="The price in each band: one more than breaks")

    def check(self) -> None:
        if len(self.prices) != len(self.breaks) + 1:
            raise InputError(f"{len(self.breaks)} breaks need {len(self.breaks) + 1} prices, not {len(self.prices)}.")
        if any(first >= second for first, second in pairwise(self.breaks)):
            raise InputError(f"the breaks must rise, but are {list(self.breaks)}.")

    @kernel
    def cost(self, route: RouteFacts) -> float:
        band = 0
        while band < len(self.breaks) and route.distance > self.breaks[band] + TOLERANCE:
            band += 1
        return self.prices[band]

    def closed_form(self, problem: Problem, vehicle: Vehicle) -> ClosedForm | None:
        if any(first > second for first, second in pairwise(self.prices)):
            return None
        return ClosedForm(tariffs=(tuple(zip((*self.breaks, inf), self.prices, strict=True)),))
