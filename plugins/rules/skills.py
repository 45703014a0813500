"""Skills that a stop needs and a vehicle has."""

from collections.abc import Sequence

from attrs import frozen

from ...core import EligibilityRule, Stop, Vehicle, listed


@frozen
class Skills(EligibilityRule):
    """A vehicle must have all the skills of each stop that it serves."""

    name = "skills"
    claims = ("stops.skills",)

    def needs(self, stop: Stop) -> tuple[str, ...]:
        return stop.skills

    def allows(self, vehicle: Vehicle, needs: tuple[str, ...]) -> bool:
        return all(skill in vehicle.skills for skill in needs)

    def describe_visit(self, vehicle: Vehicle, stop: Stop) -> list[str]:
        return [
            f'lacks the skill "{skill}" that "{stop.id}" needs' for skill in stop.skills if skill not in vehicle.skills
        ]

    def describe_unserved(self, vehicles: Sequence[Vehicle], stop: Stop) -> str:
        if lacking := [skill for skill in stop.skills if all(skill not in vehicle.skills for vehicle in vehicles)]:
            return f"no vehicle has the {listed('skill', lacking)}"
        return f"no vehicle has all {len(stop.skills)} of its {listed('skill', stop.skills)}"
