"""From a VROOM request to a `Problem` with the same valid plans, ranked the same.

There are two forms. The *plain* one is for people: its distances are distances and, with coordinates on the globe, its
units are kilometres and minutes. The *folded* one is for speed: a vehicle's whole cost of travel stands in its matrix
of distances, which the search reads directly.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from attrs import astuple, evolve, fields, filters

from ... import core
from ...core import InputError, Problem, Profile
from .request import ALWAYS, LATEST, TICKS, Break, Location, Request, Task, Vehicle, Window
from .rules import RoadDistance, TaskTime

# Each is 8 bytes, and the search keeps two more copies.
MAX_CELLS, MAX_FOLDED_CELLS = 150_000_000, 30_000_000
# Of plans that cost the same, VROOM prefers fewer vehicles, and then less driving. These are too small to report.
PER_VEHICLE, PER_SECOND = 1e-2, 1e-7
_UNLIKE = filters.exclude(*(getattr(fields(Vehicle), key) for key in ("id", "description", "steps", "breaks")))


def merged_fleet(request: Request) -> dict[str, list[Vehicle]]:
    """The vehicles that differ in their names alone, under the id that they share in the problem."""
    alike: dict[Hashable, list[Vehicle]] = defaultdict(list)
    for vehicle in request.vehicles:
        breaks = tuple(evolve(rest, id=0, description="") for rest in vehicle.breaks)
        alike[astuple(vehicle, recurse=False, filter=_UNLIKE), breaks].append(vehicle)
    fleet: dict[str, list[Vehicle]] = {}
    for number, members in enumerate(alike.values(), 1):
        # VROOM lets vehicles share an id.
        fleet[f"{name} ({number})" if (name := str(members[0].id)) in fleet else name] = members
    return fleet


def plain_problem(request: Request, name: str | None = None) -> Problem:
    return _Translation(request, described=True, folded=False).problem(name)


def search_problem(request: Request) -> Problem:
    """The folded form, unless the vehicles have so many different costs that its matrices would be too large."""
    kinds = {(each.profile, each.pace, each.per_hour, each.per_km) for each in request.vehicles if each.per_km}
    return _Translation(request, described=False, folded=len(kinds) * request.rows**2 <= MAX_FOLDED_CELLS).problem(None)


class _Translation:
    """With `described`, it keeps the coordinates, ids and descriptions, from which a reply can be written."""

    def __init__(self, request: Request, *, described: bool, folded: bool) -> None:
        self.request, self.described, self.folded = request, described, folded
        self.located = described and request.has_coordinates
        points = (location.coordinates or (0, 0) for location in request.locations)
        self.geographic = self.located and all(abs(lon) <= 180 and abs(lat) <= 90 for lon, lat in points)
        # The seconds and metres in a unit of the problem.
        self.seconds, self.metres = (60, 1000) if self.geographic else (1, 1)
        self.depots: dict[Location, core.Depot] = {}
        self.profiles: dict[str, Profile] = {}
        self.cells = 0
        self.types = {vehicle.type for vehicle in request.vehicles}

    def problem(self, name: str | None) -> Problem:
        request = self.request
        vehicles = [self.vehicle(*each) for each in merged_fleet(request).items()]
        keys = {key for vehicle in vehicles for key in vehicle.data}
        return Problem(
            name=name,
            depots=list(self.depots.values()),
            vehicles=vehicles,
            stops=list(map(self.stop, request.tasks)),
            shipments=[
                core.Shipment(str(pickup.id), from_=pickup.name, to=delivery.name, load=pickup.pickup)
                for pickup, delivery in request.shipments
            ],
            matrices=self.profiles,
            route_rules=[TaskTime.name] * ("task_cost" in keys) + [RoadDistance.name] * ("road_profile" in keys),
        )

    def place(self, location: Location) -> dict[str, Any]:
        axes = ("lon", "lat") if self.geographic else ("x", "y") if self.located else ()
        row = {"location": location.row} if self.request.indexed or not self.described else {}
        return dict(zip(axes, location.coordinates or (), strict=False)) | row

    def window(self, window: Window) -> tuple[float | None, float | None]:
        return window[0] / self.seconds or None, None if window[1] == LATEST else window[1] / self.seconds

    def windows(self, windows: Sequence[Window]) -> dict[str, Any]:
        return {"windows": list(map(self.window, windows))} if windows[1:] else {"window": self.window(windows[0])}

    def by_type(self, times: dict[str, int]) -> dict[str, float]:
        return {name: time / self.seconds for name, time in times.items() if name in self.types}

    def stop(self, task: Task) -> core.Stop:
        return core.Stop(
            task.name,
            **self.place(task.location),
            **self.windows(task.windows),
            demand=task.delivery if task.type == "job" else (),
            pickup=task.pickup if task.type == "job" else (),
            service=task.service / self.seconds,
            setup=task.setup / self.seconds,
            service_by_type=self.by_type(task.service_per_type),
            setup_by_type=self.by_type(task.setup_per_type),
            skills=list(map(str, sorted(task.skills))),
            priority=task.priority,
            data={"description": task.description} if self.described and task.description else {},
        )

    def depot(self, location: Location) -> str:
        if location not in self.depots:
            self.depots[location] = core.Depot(f"depot {len(self.depots) + 1}", **self.place(location))
        return self.depots[location].id

    def vehicle(self, name: str, members: Sequence[Vehicle]) -> core.Vehicle:
        vehicle = members[0]
        ends = [self.depot(each) for each in (vehicle.start, vehicle.end) if each]
        data: dict[str, Any] = {"vroom": list(map(_names, members))} if self.described else {}
        if vehicle.per_task_hour:
            data["task_cost"] = vehicle.per_task_hour / 3600 * self.seconds
        # VROOM's reported cost counts breaks as service, and a vehicle that is used takes them all.
        fixed = vehicle.fixed + sum(rest.service for rest in vehicle.breaks) * vehicle.per_task_hour / 3600
        return core.Vehicle(
            name,
            count=len(members),
            depot=ends[0],
            end_depot=ends[-1] if ends[-1] != ends[0] else None,
            open_start=vehicle.start is None,
            open_route=vehicle.end is None,
            capacity=vehicle.capacity or None,
            skills=list(map(str, sorted(vehicle.skills))),
            type=vehicle.type if vehicle.type.strip() else None,
            shift=self.window(vehicle.window),
            breaks=list(map(self.rest, vehicle.breaks)),
            max_stops=None if vehicle.max_tasks is None else min(vehicle.max_tasks, 10**9),
            max_driving=None if vehicle.max_travel_time is None else vehicle.max_travel_time / self.seconds,
            fixed_cost=fixed + PER_VEHICLE * (not self.described),
            **self.travel(vehicle, data),
            data=data,
        )

    def rest(self, rest: Break) -> core.Break:
        windows = self.windows(rest.windows) if rest.windows != (ALWAYS,) else {}
        return core.Break(
            duration=rest.service / self.seconds, required=True, max_load=rest.max_load or None, **windows
        )

    def travel(self, vehicle: Vehicle, data: dict[str, Any]) -> dict[str, Any]:
        """The vehicle's profile, and its costs and limit of travel. It adds to `data` what rules and writers need."""
        given, pace = self.request.matrices[vehicle.profile], vehicle.pace / TICKS
        per_second = vehicle.per_hour / 3600 + PER_SECOND * (not self.described)
        is_measured = given.distances is not None or given.durations is None
        limit = vehicle.max_distance / self.metres if is_measured and vehicle.max_distance is not None else None
        if self.described:
            data |= {"vroom_profile": vehicle.profile, "speed_factor": vehicle.speed_factor}
        if given.costs is None and not self.folded:
            name = vehicle.profile if pace == 1 else f"{vehicle.profile} at {1 / pace:.6g}"
            if given.durations is None:
                name = "default" if len(self.request.matrices) == 1 else name
            else:
                self.add(name, distance=[(given.distances, 1 / self.metres)], duration=[(given.durations, pace)])
            if given.distances is None and not self.located:
                return {"profile": name, "distance_cost": per_second}
            costs = {"distance_cost": vehicle.per_km / 1000 * self.metres, "driving_cost": per_second * self.seconds}
            return {"profile": name, "max_distance": limit, **costs}
        if given.distances is not None and (self.described or vehicle.max_distance is not None):
            data["road_profile"] = self.add(f"{vehicle.profile} roads", distance=[(given.distances, 1 / self.metres)])
            data["max_road_distance"] = limit
        parts: list[tuple[Any, float]]
        if given.costs is not None:
            name, parts = f"{vehicle.profile} costs at {1 / pace:.6g}", [(given.costs, 1.0)]
            data["cost_matrix"] = True
        elif vehicle.per_km:
            name = f"{vehicle.profile} at {1 / pace:.6g}, {vehicle.per_hour} an hour, {vehicle.per_km} a km"
            parts = [(given.durations, pace * per_second), (given.distances, vehicle.per_km / 1000)]
        else:
            name = self.add(f"{vehicle.profile} seconds", distance=[(given.durations, 1.0)])
            return {"profile": name, "speed": 1 / pace, "distance_cost": pace * per_second}
        return {"profile": self.add(name, distance=parts, duration=[(given.durations, pace)])}

    def add(self, name: str, **sums: Sequence[tuple[Any, float]]) -> str:
        """Add a profile whose `distance` and `duration` are each a weighted sum of matrices, unless it is there."""
        if name not in self.profiles:
            matrices = {}
            for key, parts in sums.items():
                if parts[0][0] is not None:
                    if (cells := self.cells + self.request.rows**2) > MAX_CELLS:
                        raise InputError(f"the vehicles' profiles and speeds need over {MAX_CELLS:,} matrix entries.")
                    unit = self.seconds if key == "duration" else 1
                    total = np.asarray(sum(matrix * float(weight / unit) for matrix, weight in parts))
                    total.flags.writeable, self.cells, matrices[key] = False, cells, total
            self.profiles[name] = Profile(**matrices)
        return name


def _names(vehicle: Vehicle) -> dict[str, Any]:
    def named(item: Vehicle | Break) -> dict[str, Any]:
        return {"id": item.id} | ({"description": item.description} if item.description else {})

    return named(vehicle) | ({"breaks": list(map(named, vehicle.breaks))} if vehicle.breaks else {})
