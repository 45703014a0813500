"""Stops that only some vehicles may serve."""

from collections.abc import Sequence

from attrs import frozen

from ...core import EligibilityRule, Stop, Vehicle, listed


@frozen
class AllowedVehicles(EligibilityRule):
    """A stop that lists `vehicles` is served by one of them."""

    name = "allowed-vehicles"
    claims = ("stops.vehicles",)

    def needs(self, stop: Stop) -> frozenset[str] | None:
        return None if stop.vehicles is None else frozenset(stop.vehicles)

    def allows(self, vehicle: Vehicle, needs: frozenset[str] | None) -> bool:
        return needs is None or vehicle.id in needs

    def describe_visit(self, vehicle: Vehicle, stop: Stop) -> str:
        return f'may not serve "{stop.id}", which {_allows(stop)}'

    def describe_unserved(self, vehicles: Sequence[Vehicle], stop: Stop) -> str:
        return f"it {_allows(stop)}"


def _allows(stop: Stop) -> str:
    return f"allows only the {listed('vehicle', stop.vehicles)}" if stop.vehicles else "allows no vehicle"
