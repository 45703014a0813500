"""What a rule or a penalty shape does, in plain figures, for code that reasons about routes without pricing them."""

from collections.abc import Mapping
from math import inf
from typing import Any

from attrs import frozen

from ..component import Component
from ..native.failures import blaming
from ..problem.values import EMPTY


@frozen(kw_only=True)
class ClosedForm:
    """All that a rule means for one vehicle. An exact model and the proofs that a stop is unservable rely on it."""

    max_distance: float = inf
    max_driving: float = inf
    max_stops: float = inf
    driving_cost: float = 0.0
    # Flat prices for a route. Each list has a (longest distance, price) for each band, and its prices never fall.
    tariffs: tuple[tuple[tuple[float, float], ...], ...] = ()
    # What all the routes of a period share: the products that each depot with a limit holds, and the late stops.
    stock: Mapping[str, Mapping[str, float]] = EMPTY
    max_late_stops: float = inf

    def __and__(self, other: "ClosedForm") -> "ClosedForm":
        """Both together."""
        stock = {**self.stock, **other.stock}
        for depot in self.stock.keys() & other.stock.keys():
            stock[depot] = {key: min(units, self.stock[depot].get(key, 0.0)) for key, units in stock[depot].items()}
        return ClosedForm(
            max_distance=min(self.max_distance, other.max_distance),
            max_driving=min(self.max_driving, other.max_driving),
            max_stops=min(self.max_stops, other.max_stops),
            driving_cost=self.driving_cost + other.driving_cost,
            tariffs=self.tariffs + other.tariffs,
            stock=stock,
            max_late_stops=min(self.max_late_stops, other.max_late_stops),
        )


def closed_form_of(component: Component, *arguments: Any) -> Any:
    """What its method `closed_form` gives. An inherited one counts for nothing: the subclass may behave otherwise."""
    if "closed_form" not in vars(type(component)):
        return None
    with blaming(component):
        return component.closed_form(*arguments)  # type: ignore[attr-defined]
