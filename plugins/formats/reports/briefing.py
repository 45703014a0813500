"""A plan joined with its problem: the facts that every presentation draws on."""

import colorsys
import math
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from attrs import asdict, frozen

from ....core import InputError, Place, Plan, Problem, Route, Stop, warnings_of
from .tours import Task, Tour, tasks_of, tour_of
from .units import Units, counted, units_of

# Dark enough for white numerals. Red is kept for what is late or unserved.
PALETTE = (
    *("#2166c4", "#d9700a", "#1a8a4f", "#8a45c2", "#0b8fa3", "#c23d8f"),
    *("#7d8410", "#8c5a3a", "#3d3f9e", "#4d6b7d", "#b38600", "#5d2a62"),
)
COST_NAMES = {
    "fixed": "Vehicles",
    "distance": "Distance",
    "time": "Time",
    "early": "Earliness",
    "late": "Lateness",
    "skipped": "Skipped stops",
    "rules": "Rules",
}


@frozen
class Omission:
    task: Task
    reason: str

    @property
    def stop(self) -> Stop:
        return self.task.stop

    @property
    def required(self) -> bool:
        return self.stop.skip_cost is None


@frozen
class Briefing:
    plan: Plan
    problem: Problem
    units: Units
    tasks: tuple[Task, ...]
    tours: tuple[Tour, ...]
    omissions: tuple[Omission, ...]

    @property
    def title(self) -> str:
        return self.plan.problem or self.problem.name or "Plan"

    @property
    def served(self) -> int:
        return sum(len(tour.calls) for tour in self.tours)

    @property
    def wanted(self) -> int:
        """How many stops a plan could serve: a group of alternatives counts once."""
        return self.served + len(self.omissions)

    @property
    def distance(self) -> float:
        return math.fsum(tour.route.distance for tour in self.tours)

    @property
    def is_alarming(self) -> bool:
        return self.plan.status == "partial" or bool(self.plan.broken)

    @property
    def verdict(self) -> str:
        missing = sum(omission.required for omission in self.omissions)
        skipped = len(self.omissions) - missing
        verdict = f"Partial plan: {counted(missing, 'required stop')} not served" if missing else "Complete plan"
        if self.plan.broken:
            verdict = f"{verdict if missing else 'Invalid plan'}; {counted(len(self.plan.broken), 'rule')} broken"
        return verdict + (f"; {counted(skipped, 'optional stop')} skipped" if skipped else "")

    @property
    def costs(self) -> list[tuple[str, float]]:
        """The kinds of cost that the plan incurs."""
        return [(COST_NAMES.get(kind, kind), cost) for kind, cost in asdict(self.plan.costs).items() if cost]

    @property
    def warnings(self) -> list[str]:
        """The rules that are broken, and what was said when the problem was read, for those who see only the report."""
        told = [*(f"A rule is broken: {text}." for text in self.plan.broken), *warnings_of(self.problem)]
        at_midnight = [tour for tour in self.tours if tour.route.start == 0 and tour.vehicle.shift[0] is None]
        at_midnight = [tour for tour in at_midnight if tour.home is None or tour.home.window[0] is None]
        if at_midnight and self.units.clock and self.units.anchored and not any("midnight" in text for text in told):
            told.append(f"{at_midnight[0].title} starts at midnight, since no shift says when work begins.")
        return told

    @property
    def distance_note(self) -> str:
        """Says so if distances on the earth are not those of roads."""
        problem = self.problem
        profiles = [problem.matrices.get(tour.vehicle.profile) for tour in self.tours]
        direct = [profile for profile in profiles if profile is None or profile.distance is None]
        if not problem.geographic or not direct:
            return ""
        timed = self.units.timed and any(profile is None or profile.duration is None for profile in direct)
        what = "Distances and driving times" if timed else "Distances"
        some = "" if len(direct) == len(profiles) else " of some routes"
        if problem.metric is None:
            return f"{what}{some} follow straight lines, not roads, so the real ones will be longer."
        return f"{what}{some} are estimated from straight lines between the places, not measured on roads."

    @property
    def time_note(self) -> str:
        """Explains a day that seems to begin at midnight."""
        elapsed = self.units.timed and self.units.clock and not self.units.anchored
        return "No hours were given, so times count from the start of each route." if elapsed else ""


def brief(plan: Plan, times: str = "auto") -> Briefing:
    problem = plan.source
    if problem is None:
        raise InputError("this format needs the plan's problem too: read the plan with read_plan(path, problem).")
    tasks = tasks_of(problem)
    by_name = {(task.stop.period, task.stop.id): task for task in tasks}
    vehicles = {vehicle.id: vehicle for vehicle in problem.vehicles}

    def find(period: str | None, stop: str) -> Task:
        if (period, stop) not in by_name:
            raise InputError(f'the plan has a stop "{stop}", which its problem lacks.')
        return by_name[period, stop]

    tours = []
    for index, (route, name) in enumerate(zip(plan.routes, _names(plan.routes), strict=True)):
        if (vehicle := vehicles.get(route.vehicle)) is None:
            raise InputError(f'the plan has a vehicle "{route.vehicle}", which its problem lacks.')
        visited = [find(route.period, visit.stop) for visit in route.visits]
        tours.append(tour_of(problem, route, vehicle, visited, name, colour(index)))
    omissions = tuple(Omission(find(item.period, item.stop), item.reason) for item in plan.unserved)
    return Briefing(plan, problem, units_of(problem, times), tuple(tasks), tuple(tours), omissions)


def _names(routes: tuple[Route, ...]) -> Iterator[str]:
    """The vehicle's id, numbered where a period uses several of the kind."""
    totals = Counter((route.period, route.vehicle) for route in routes)
    seen: Counter[tuple[str | None, str]] = Counter()
    for route in routes:
        key = route.period, route.vehicle
        seen[key] += 1
        yield route.vehicle if totals[key] == 1 else f"{route.vehicle} #{seen[key]}"


def colour(index: int) -> str:
    if index < len(PALETTE):
        return PALETTE[index]
    # Steps of the golden ratio keep neighbouring routes apart in hue; the range leaves red out.
    hue = 0.06 + 0.84 * (index * 0.618034 % 1)
    shades = colorsys.hls_to_rgb(hue, (0.3, 0.38, 0.45)[index % 3], 0.62)
    return "#" + "".join(f"{round(255 * shade):02x}" for shade in shades)


def point(place: Place) -> tuple[float, float] | None:
    """(lon, lat) or (x, y)."""
    if place.lon is not None and place.lat is not None:
        return place.lon, place.lat
    return None if place.x is None or place.y is None else (place.x, place.y)


def drawn_points(problem: Problem) -> dict[int, tuple[float, float]]:
    """Points by `id` of the place. Longitudes run on past 180, so that islands on the date line stay together."""
    points = {id(place): at for place in (*problem.depots, *problem.stops) if (at := point(place))}
    if not problem.geographic:
        return points
    lons = sorted(lon for lon, _ in points.values())
    _, west = max(((b - a, b) for a, b in pairwise([lons[-1] - 360, *lons])), key=lambda gap: gap[0])
    return {key: (lon + 360 * (lon < west), lat) for key, (lon, lat) in points.items()}
