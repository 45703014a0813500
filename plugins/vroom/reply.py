"""VROOM's reply: the figures and violations of timed routes, rounded as VROOM's plan mode rounds them."""

import json
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from math import floor
from typing import Any

from .request import TICKS, Amount, Break, Location, Request, Task, Window
from .tour import Schedule, Tour, fits

Json = dict[str, Any]
TIMED_CAUSES = "lead_time", "delay"
TOTALS = "cost", "setup", "service", "duration", "waiting_time", "priority"


def encode(document: Json) -> bytes:
    text = json.dumps(document, ensure_ascii=False, separators=(",", ":"))
    # Half of a surrogate pair has no UTF-8, but its escape is JSON.
    return text.encode(errors="backslashreplace") + b"\n"


def reply(request: Request, routes: Sequence[Json], reasons: Mapping[str, str]) -> Json:
    """The whole reply, but for its `computing_times`. `reasons` are by the names of tasks."""
    served = {(step["type"], step.get("id")) for route in routes for step in route["steps"]}
    unassigned = [
        {"id": task.id, **_place(request, task.location), "type": task.type, **_description(task.description)}
        | ({"reason": reasons[task.name]} if task.name in reasons else {})
        for task in request.tasks
        if (task.type, task.id) not in served
    ]
    summary: Json = {"cost": 0, "routes": len(routes), "unassigned": len(unassigned)}
    size = len(request.vehicles[0].capacity)
    summary |= _amounts(*(_sum((route.get(key, ()) for route in routes), size) for key in ("delivery", "pickup")))
    summary |= {
        key: sum(route[key] for route in routes) for key in (*TOTALS, *["distance"] * request.reports_distances)
    }
    summary["violations"] = _gathered(route["violations"] for route in routes)
    warnings = {"warnings": doubts} if (doubts := request.doubts()) else {}
    return {"code": 0, "summary": summary, "unassigned": unassigned, "routes": list(routes), **warnings}


def route_reply(tour: Tour, schedule: Schedule) -> Json:
    return _Walk(tour, schedule.departure).follow(schedule)


class _Walk:
    """Follows a schedule, and writes its steps."""

    def __init__(self, tour: Tour, departure: int) -> None:
        self.tour, self.vehicle, self.request = tour, tour.vehicle, tour.request
        self.steps: list[Json] = []
        self.positions = {task: position for position, task in enumerate(tour.tasks)}
        # The leg under way, the ticks of it that are left, and the tick since which the vehicle has been free.
        self.leg, self.left, self.free = 0, tour.legs[0].ticks, departure
        # The seconds driven, the distance at the last task, and that at the last step.
        self.duration = self.reached = self.distance = 0

    def follow(self, schedule: Schedule) -> Json:
        vehicle, places = self.vehicle, [task.location for task in self.tour.tasks]
        places = [each for each in (vehicle.start, *places, vehicle.end) if each]
        early = {"lead_time": max(vehicle.window[0] - self.free // TICKS, 0)}
        self.write({"type": "start", **_place(self.request, places[0])}, self.free, self.free, 0, 0, early)
        for work, begin in zip(schedule.work, schedule.begins, strict=True):
            if isinstance(work, Break):
                self.rest(work, begin)
            else:
                self.serve(work, begin)
        end = self.arrive()
        late = {"delay": max(end // TICKS - vehicle.window[1], 0)}
        self.write({"type": "end", **_place(self.request, places[-1])}, end, end, 0, 0, late)
        return self.totals(sum(isinstance(work, Break) for work in schedule.work) < len(vehicle.breaks))

    def drive(self, ticks: int) -> int:
        """Returns the seconds that it counts as."""
        seconds = (self.free + ticks) // TICKS - self.free // TICKS
        self.free, self.left, self.duration = self.free + ticks, self.left - ticks, self.duration + seconds
        return seconds

    def arrive(self) -> int:
        self.drive(self.left)
        self.distance = self.reached = self.reached + self.tour.legs[self.leg].distance
        return self.free

    def rest(self, rest: Break, begin: int) -> None:
        leg, seconds = self.tour.legs[self.leg], self.drive(min(self.left, begin - self.free))
        if leg.ticks >= TICKS:
            self.distance += floor(seconds * leg.distance / (leg.ticks // TICKS) + 0.5)
        causes = _missed(rest.windows, begin) | {"max_load": not self.tour.may_rest(rest, self.leg)}
        names = {"type": "break", **_description(rest.description), "id": rest.id}
        self.write(names, self.free, begin, 0, rest.service, causes)

    def serve(self, task: Task, begin: int) -> None:
        arrival, position, vehicle = self.arrive(), self.leg, self.vehicle
        self.leg += 1
        self.left = self.tour.legs[self.leg].ticks
        other = self.positions.get(self.request.other_half.get(task, task))
        causes = _missed(task.windows, begin) | {
            "skills": not task.skills <= vehicle.skills,
            "max_tasks": _exceeds(self.leg, vehicle.max_tasks),
            "precedence": other is None or (other < position if task.type == "pickup" else other > position),
        }
        names = {"type": task.type, **_description(task.description), **_place(self.request, task.location)}
        names |= {"id": task.id, "job": task.id}
        self.write(names, arrival, begin, self.tour.setups[position], self.tour.services[position], causes)

    def write(self, names: Json, arrival: int, begin: int, setup: int, service: int, causes: dict[str, int]) -> None:
        vehicle, load = self.vehicle, self.tour.loads[self.leg]
        causes = causes | {
            "load": not fits(load, vehicle.capacity),
            "max_travel_time": _exceeds(self.duration, vehicle.max_travel_time),
            "max_distance": _exceeds(self.distance, vehicle.max_distance),
        }
        step = names | {"setup": setup, "service": service, "waiting_time": begin // TICKS - arrival // TICKS}
        step |= {"load": list(load)} if load else {}
        step |= {"arrival": arrival // TICKS, "duration": self.duration, "violations": _violations(causes)}
        self.steps.append(step | ({"distance": self.distance} if self.request.reports_distances else {}))
        self.free = begin + TICKS * (setup + service)

    def totals(self, misses_break: bool) -> Json:
        vehicle, tasks, size = self.vehicle, self.tour.tasks, len(self.vehicle.capacity)
        sums = {key: sum(step[key] for step in self.steps) for key in ("setup", "service", "waiting_time")}
        if self.request.matrices[vehicle.profile].costs is None:
            travel = floor(self.duration * vehicle.per_hour / 3600 + self.distance * vehicle.per_km / 1000 + 0.5)
        else:
            travel = sum(leg.cost for leg in self.tour.legs)
        cost = vehicle.fixed + travel + (sums["setup"] + sums["service"]) * vehicle.per_task_hour // 3600
        violations = [step["violations"] for step in self.steps] + [_violations({"missing_break": misses_break})]
        return {
            "vehicle": vehicle.id,
            "cost": cost,
            **_description(vehicle.description),
            **_amounts(_sum((task.delivery for task in tasks), size), _sum((task.pickup for task in tasks), size)),
            **sums,
            "duration": self.duration,
            "priority": sum(task.priority for task in tasks),
            **({"distance": self.distance} if self.request.reports_distances else {}),
            "steps": self.steps,
            "violations": _gathered(violations),
        }


def _exceeds(value: int, limit: int | None) -> bool:
    return limit is not None and value > limit


def _missed(windows: Sequence[Window], begin: int) -> dict[str, int]:
    """By how many seconds work begins outside the nearest of its windows."""
    opens, closes = min(windows, key=lambda window: max(TICKS * window[0] - begin, begin - TICKS * window[1]))
    return {"lead_time": max(opens - begin // TICKS, 0), "delay": max(begin // TICKS - closes, 0)}


def _violations(causes: Mapping[str, int]) -> list[Json]:
    return [
        {"cause": cause} | ({"duration": size} if cause in TIMED_CAUSES else {})
        for cause, size in causes.items()
        if size
    ]


def _gathered(lists: Iterable[Sequence[Json]]) -> list[Json]:
    """Each cause once, with its durations summed."""
    causes: Counter[str] = Counter()
    for violations in lists:
        causes.update({each["cause"]: each.get("duration", 1) for each in violations})
    return _violations(causes)


def _place(request: Request, location: Location) -> Json:
    coordinates = {"location": list(location.coordinates)} if location.coordinates else {}
    return coordinates | ({"location_index": location.row} if request.indexed else {})


def _description(text: str) -> Json:
    return {"description": text} if text else {}


def _sum(amounts: Iterable[Amount], size: int) -> list[int]:
    return [sum(axis) for axis in zip([0] * size, *amounts, strict=True)]


def _amounts(delivery: list[int], pickup: list[int]) -> Json:
    return {"delivery": delivery, "amount": delivery, "pickup": pickup} if delivery else {}
