"""The cap on late stops, from Mahdavi Asl et al.'s model."""

from math import inf

from attrs import frozen

from ...core import ClosedForm, Floats, PlanRule, Problem, RouteFacts, Vehicle, counted, figure, kernel, memory


@frozen
class LateStops(PlanRule):
    """In each period, at most `max_late_stops` stops are served after their soft window."""

    name = "late-stops"
    claims = ("max_late_stops",)
    divisible = True
    cap: float = memory(
        lambda self, model: inf if model.problem.max_late_stops is None else model.problem.max_late_stops
    )

    @kernel
    def contribute(self, route: RouteFacts, amounts: Floats) -> None:
        amounts[0] = route.late_stops

    @kernel
    def excess(self, totals: Floats) -> float:
        return max(float(totals[0]) - self.cap, 0.0)

    def describe_excess(self, totals: Floats) -> str:
        return f"the plan has {counted(totals[0], 'late stop')}, but max_late_stops is {figure(self.cap)}"

    def closed_form(self, problem: Problem, vehicle: Vehicle) -> ClosedForm:
        return ClosedForm(max_late_stops=self.cap)
