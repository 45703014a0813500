"""What the writers of this folder have in common."""

from attrs import evolve, frozen

from ....core import InputError, Plan, Writer, parameter
from .briefing import Briefing, brief
from .tours import Tour
from .units import counted


@frozen
class BriefingWriter(Writer):
    times: str = parameter("auto", choices=("auto", "clock", "number"), help="Show a time as 08:30 or as 510")
    route_names: tuple[str, ...] = parameter((), help="A name for each route in turn, in place of its vehicle's")

    def render(self, item: Plan, ending: str) -> bytes:
        return self.present(self.briefing(item), ending)

    def briefing(self, plan: Plan) -> Briefing:
        briefing = brief(plan, self.times)
        # The routes are not known when the names are given, so there may be more of either.
        named = [evolve(tour, name=name) for tour, name in zip(briefing.tours, self.route_names, strict=False)]
        return evolve(briefing, tours=(*named, *briefing.tours[len(named) :]))

    def present(self, briefing: Briefing, ending: str) -> bytes:
        raise NotImplementedError


@frozen
class RouteWriter(BriefingWriter):
    """A writer of what drivers take along, who may each want their own route alone."""

    route: int | None = parameter(None, at_least=1, help="Write only this route, counted from 1")

    def chosen(self, briefing: Briefing) -> tuple[Tour, ...]:
        if self.route is None:
            return briefing.tours
        if self.route > len(briefing.tours):
            raise InputError(f"route: the plan has {counted(len(briefing.tours), 'route')}, not {self.route}.")
        return (briefing.tours[self.route - 1],)
