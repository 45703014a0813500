"""From a `Problem` to a VROOM request. It refuses what VROOM cannot be told, and warns of what it had to round."""

import math
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from attrs import NOTHING, fields

from ...core import (
    Break,
    InputError,
    Place,
    Problem,
    RouteloomWarning,
    Rules,
    Stop,
    Terms,
    as_spec,
    listed,
    registry_with,
)
from .parsing import USUAL_PER_HOUR, USUAL_PROFILE
from .reply import Json
from .request import LATEST, TICKS, pace_of
from .rules import RoadDistance, TaskTime

MAX_MEASURED_PLACES = 3000
_PLACE_KEYS = "id x y lat lon location window data"
# The keys that a request can express. Any other must have its default.
_SAID = {
    "depots": _PLACE_KEYS,
    "stops": f"{_PLACE_KEYS} demand orders pickup service setup service_by_type setup_by_type windows skills priority",
    "vehicles": "id count depot end_depot open_route open_start capacity fixed_cost distance_cost driving_cost speed"
    " profile shift max_distance max_driving max_stops skills data type breaks",
}


class Export:
    """`document` is the request. `tasks` and `fleet` say what became of each stop and vehicle, by their ids."""

    def __init__(self, problem: Problem) -> None:
        if faults := list(_unsayable(problem)):
            raise InputError(*(f"VROOM's format has no {fault}." for fault in faults))
        self.problem, self.rules = problem, Rules(problem, registry_with())
        self.seconds, self.metres = (60, 1000) if problem.geographic else (1, 1)
        self.rounded: dict[str, None] = {}
        skills = [stop.skills for stop in problem.stops] + [vehicle.skills for vehicle in problem.vehicles]
        self.skills = _numbers(skill for own in skills for skill in own)
        self.has_loads = any(vehicle.capacity for vehicle in problem.vehicles)
        # Each stop's type and id as a task, and each vehicle's positions in the request's list.
        self.tasks = _task_names(problem)
        self.fleet: dict[str, range] = {}
        self.matrices: dict[str, Json] = {}
        self.sources: dict[tuple[Any, ...], str] = {}
        self.document = self._document()
        if self.rounded:
            message = f"VROOM takes only whole numbers, so these are rounded: {', '.join(self.rounded)}."
            warnings.warn(message, RouteloomWarning, stacklevel=2)

    def _document(self) -> Json:
        problem, rules = self.problem, self.rules
        vehicles: list[Json] = []
        for name, terms in rules.fleet.items():
            vehicles += (own := self._vehicles(terms, len(vehicles)))
            self.fleet[name] = range(len(vehicles) - len(own), len(vehicles))
        jobs = [self._job(stop, at) for at, stop in enumerate(problem.stops) if at not in rules.shipments]
        shipments = [self._shipment(*each) for at, each in rules.shipments.items() if at == each[1]]
        # VROOM wants distances of all profiles or of none.
        if any("distances" in each for each in self.matrices.values()):
            for each in self.matrices.values():
                each.setdefault("distances", each["durations"])
        return _given({"vehicles": vehicles, "jobs": jobs, "shipments": shipments, "matrices": self.matrices})

    def _whole(self, what: str, value: Any, scale: float = 1) -> Any:
        """A number, or an array, as whole numbers. `None` stays so."""
        if value is None:
            return None
        exact = np.asarray(value, np.float64) * scale
        if not (exact <= LATEST).all():
            raise InputError(f"VROOM's format has no missing roads, nor {what} above {LATEST:,}.")
        if (abs(exact - exact.round()) > 1e-4).any():
            self.rounded[what] = None
        return exact.round().astype(np.int64).tolist()

    def _time(self, value: float | None) -> Any:
        return self._whole("times", value, self.seconds)

    def _load(self, load: Any) -> list[int] | None:
        return self._whole("loads", load) if self.has_loads and np.any(load) else None

    def _window(self, opens: float | None, closes: float | None) -> list[int]:
        return [self._time(max(opens or 0, 0)), LATEST if closes in (None, math.inf) else self._time(closes)]

    def _windows(self, item: Stop | Break) -> list[list[int]] | None:
        windows = [self._window(*each) for each in item.windows or [item.window]]
        return None if windows == [[0, LATEST]] else windows

    def _place(self, key: str, place: Place) -> Json:
        point = [place.lon, place.lat] if self.problem.geographic else [place.x, place.y]
        return {key: None if point[0] is None else point, f"{key}_index": self.rules.row(place)}

    def _task(self, stop: Stop) -> Json:
        number, kept = self.tasks[stop.id][1], stop.id == "{} {}".format(*self.tasks[stop.id])
        return {
            "id": number,
            "description": str(stop.data.get("description") or ("" if kept else stop.id)),
            **self._place("location", stop),
            "setup": self._time(stop.setup) or None,
            "service": self._time(stop.service) or None,
            "setup_per_type": {name: self._time(time) for name, time in stop.setup_by_type.items()},
            "service_per_type": {name: self._time(time) for name, time in stop.service_by_type.items()},
            "time_windows": self._windows(stop),
        }

    def _demands(self, *stops: Stop) -> Json:
        """A shipment's priority counts once for each of its halves."""
        if (priority := sum(stop.priority for stop in stops) / len(stops)) > 100:
            raise InputError(f'VROOM\'s format has no priority above 100, as the stop "{stops[0].id}" needs.')
        skills = sorted({self.skills[skill] for stop in stops for skill in stop.skills})
        return {"skills": skills, "priority": self._whole("priorities", priority) or None}

    def _job(self, stop: Stop, position: int) -> Json:
        loads = {"delivery": self._load(self.rules.loads[position]), "pickup": self._load(stop.pickup)}
        return _given(self._task(stop) | loads | self._demands(stop))

    def _shipment(self, shipment: Any, *positions: int) -> Json:
        stops = [self.problem.stops[position] for position in positions]
        if any(stop.demand or stop.orders or stop.pickup for stop in stops):
            raise InputError(f'VROOM\'s format has no loads at the stops of a shipment, as "{shipment.id}" has.')
        halves = {key: _given(self._task(stop)) for key, stop in zip(("pickup", "delivery"), stops, strict=True)}
        return _given(halves | {"amount": self._load(shipment.load)} | self._demands(*stops))

    def _vehicles(self, terms: Terms, before: int) -> list[Json]:
        vehicle, data = terms.vehicle, terms.vehicle.data
        if terms.latest_start < terms.latest_end or terms.earliest_end > terms.earliest_start:
            raise InputError(f'VROOM\'s format has no windows at depots, which the vehicle "{vehicle.id}" needs.')
        if vehicle.open_start and terms.finish is None:
            raise InputError(f'VROOM\'s format has no vehicle with neither start nor end, as "{vehicle.id}" is.')
        unlimited = [LATEST] * self.rules.dimensions if self.has_loads else None
        window = self._window(terms.earliest_start, terms.latest_end)
        common = {
            **({} if vehicle.open_start else self._place("start", terms.home)),
            **({} if terms.finish is None else self._place("end", terms.finish)),
            "capacity": self._whole("loads", vehicle.capacity) or unlimited,
            "skills": sorted(self.skills[skill] for skill in vehicle.skills),
            "type": vehicle.type,
            "time_window": None if window == [0, LATEST] else window,
            "max_tasks": vehicle.max_stops,
            "max_travel_time": self._time(vehicle.max_driving),
            **self._travel(terms),
        }
        count = len(self.problem.stops) if terms.count == math.inf else int(terms.count)
        names = data.get("vroom")
        if not isinstance(names, Sequence) or len(names) != count or not all(isinstance(n, Mapping) for n in names):
            names = [{"id": before + number + 1, "description": vehicle.id} for number in range(count)]
        return [_given({**each, **common, "breaks": self._breaks(vehicle.breaks, each)}) for each in names]

    def _breaks(self, breaks: Sequence[Break], names: Mapping[str, Any]) -> list[Json]:
        known = names.get("breaks", ())
        return [
            _given(
                {
                    **(known[number] if len(known) == len(breaks) else {"id": number + 1}),
                    "service": self._time(rest.duration),
                    "time_windows": self._windows(rest),
                    "max_load": self._whole("loads", rest.max_load) if self.has_loads else None,
                }
            )
            for number, rest in enumerate(breaks)
        ]

    def _travel(self, terms: Terms) -> Json:
        """The vehicle's profile, costs and limit of distance."""
        vehicle, data = terms.vehicle, terms.vehicle.data
        named = {rule.name for rule in terms.route_rules}
        speed_factor = float(data.get("speed_factor") or 1)
        distances, durations = self.rules.matrices(vehicle)
        task_cost = float(data.get("task_cost") or 0) * (TaskTime.name in named)
        per_hour, per_km, limit = vehicle.driving_cost, vehicle.distance_cost, vehicle.max_distance
        roads = self.problem.matrices.get(data.get("road_profile") or "")
        if roads and not data.get("cost_matrix") and RoadDistance.name in named:
            raise InputError(f'VROOM\'s format has no second matrix of distances, as "{vehicle.id}" has.')
        if data.get("cost_matrix") and distances is not None:
            given = {"durations": durations, "distances": roads and roads.distance, "costs": distances * per_km}
            per_hour, per_km, limit = self.seconds, 0, data.get("max_road_distance")
        elif durations is not None and limit is None and (distances is durations or (distances is None and not per_km)):
            given, per_hour, per_km = {"durations": durations}, per_hour + per_km, 0
        else:
            given = {"durations": durations, "distances": distances}
        key = vehicle.profile, vehicle.speed, speed_factor, *given, vehicle.distance_cost * ("costs" in given)
        if key not in self.sources:
            self.sources[key] = self._add_profile(terms, given, pace_of(speed_factor) / TICKS)
        costs = {
            "fixed": vehicle.fixed_cost - task_cost * sum(rest.duration for rest in vehicle.breaks),
            "per_hour": per_hour * 3600 / self.seconds,
            "per_km": per_km * 1000 / self.metres,
            "per_task_hour": task_cost * 3600 / self.seconds,
        }
        costs = {name: self._whole("costs", max(value, 0)) for name, value in costs.items()}
        return {
            "profile": self.sources[key],
            "speed_factor": None if speed_factor == 1 else speed_factor,
            "max_distance": self._whole("distances", limit, self.metres),
            "costs": {name: value for name, value in costs.items() if value != USUAL_PER_HOUR * (name == "per_hour")},
        }

    def _add_profile(self, terms: Terms, given: dict[str, Any], pace: float) -> str:
        vehicle = terms.vehicle
        if given["durations"] is None or ("costs" not in given and given.get("distances", 0) is None):
            given = given | dict(zip(("distances", "durations"), self._measured(terms), strict=True))
        scales = {"durations": self.seconds / pace, "distances": self.metres, "costs": 1}
        matrices = _given({key: self._whole(key, matrix, scales[key]) for key, matrix in given.items()})
        wanted = str(data if (data := vehicle.data.get("vroom_profile")) else vehicle.profile)
        name, number = USUAL_PROFILE if wanted == "default" else wanted, 1
        while self.matrices.setdefault(name, matrices) != matrices:
            name, number = f"{wanted}-{number + 1}", number + 1
        return name

    def _measured(self, terms: Terms) -> Any:
        """Distances and durations, where the metric or the speed gives them."""
        places = {self.rules.row(place): place for place in (*self.problem.depots, *self.problem.stops)}
        if (side := max(places) + 1) > MAX_MEASURED_PLACES:
            raise InputError(f"a request holds full matrices, which are made for up to {MAX_MEASURED_PLACES:,} places.")
        found, leg = np.zeros((side, side, 2)), self.rules.legs(terms.vehicle)
        for row, origin in places.items():
            found[row, list(places)] = [leg(origin, destination) for destination in places.values()]
        return found.transpose(2, 0, 1)


def _given(values: Json) -> Json:
    return {key: value for key, value in values.items() if value not in (None, "", [], {})}


def _unsayable(problem: Problem) -> Iterator[str]:
    if not problem.stops:
        yield "request without tasks"
    if not problem.waiting:
        yield 'way to forbid "waiting"'
    for rule in (*problem.route_rules, *problem.plan_rules):
        spec = {"name": rule} if isinstance(rule, str) else rule if isinstance(rule, Mapping) else as_spec(rule)
        if spec["name"] not in (TaskTime.name, RoadDistance.name):
            yield f'rule "{spec["name"]}"'
    for owners, said in _SAID.items():
        items = getattr(problem, owners)
        for field in fields(type(items[0])) if items else ():
            unsaid = field.name not in said.split() and field.default is not NOTHING
            if ids := [item.id for item in items if unsaid and getattr(item, field.name) != field.default]:
                yield f'"{field.name}", which is given for {listed(owners[:-1], ids)}'
    if ids := [vehicle.id for vehicle in problem.vehicles if not all(rest.required for rest in vehicle.breaks)]:
        yield f"breaks that are not required, as there are for {listed('vehicle', ids)}"


def _numbers(names: Iterable[str]) -> dict[str, int]:
    """Names that are all numbers keep them."""
    distinct = list(dict.fromkeys(names))
    if all(re.fullmatch("0|[1-9][0-9]{0,9}", name) and int(name) <= LATEST for name in distinct):
        return {name: int(name) for name in distinct}
    return {name: number for number, name in enumerate(distinct, 1)}


def _task_names(problem: Problem) -> dict[str, tuple[str, int]]:
    """Stops that are all named as the reader names them keep their numbers. Others are counted from 1."""
    types = dict.fromkeys((stop.id for stop in problem.stops), "job")
    for shipment in problem.shipments:
        types |= {shipment.from_: "pickup", shipment.to: "delivery"}
    found = [re.fullmatch(f"{type} (0|[1-9][0-9]{{0,19}})", name) for name, type in types.items()]
    numbers = [int(each[1]) for each in found if each] if all(found) else range(1, len(found) + 1)
    return {name: (type, number) for (name, type), number in zip(types.items(), numbers, strict=True)}
