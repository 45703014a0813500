"""From VROOM's JSON to a `Request`. It refuses what VROOM refuses, and says where the fault is."""

import math
from typing import Any

from ...core import InputError
from .fields import Fields, shown
from .request import Break, Location, Matrices, Request, Step, Task, TaskType, Vehicle

USUAL_PROFILE = "car"
USUAL_PER_HOUR = 3600
MAX_PRIORITY = 100
MAX_SPEED_FACTOR = 5
MIN_SPEED_FACTOR = 1e-4
MATRIX_KEYS = "durations", "distances", "costs"


def parse(document: Any) -> Request:
    return _Parser(Fields(document, "")).request()


class _Parser:
    def __init__(self, top: Fields) -> None:
        self.top, self.fleet = top, list(top.children("vehicles"))
        if not self.fleet:
            top.refuse("vehicles", "at least one must be given.")
        self.size = len(self.fleet[0].wholes("capacity"))
        self.given = _given_matrices(top)
        self.indexed = any(getattr(each, key) is not None for each in self.given.values() for key in MATRIX_KEYS)
        self.rows: dict[tuple[float, float], int] = {}
        # Each location, and the first place in the request that has it.
        self.locations: dict[Location, str] = {}
        self.tasks: dict[tuple[str, int], Task] = {}
        self.listed: set[Task] = set()

    def request(self) -> Request:
        # Rows are numbered as VROOM numbers them, vehicles first, so that a routing server gets the same query.
        ends = [(self.location(each, "start"), self.location(each, "end")) for each in self.fleet]
        jobs = tuple(map(self.job, self.top.children("jobs")))
        shipments = tuple(map(self.shipment, self.top.children("shipments")))
        if not self.tasks:
            raise InputError('there is no task: give "jobs" or "shipments".')
        vehicles = tuple(self.vehicle(each, *own) for each, own in zip(self.fleet, ends, strict=True))
        return Request(
            vehicles=vehicles,
            jobs=jobs,
            shipments=shipments,
            matrices=self.matrices({vehicle.profile: None for vehicle in vehicles}),
            indexed=self.indexed,
            reports_distances=any(each.distances is not None for each in self.given.values())
            or any(vehicle.per_km for vehicle in vehicles),
            locations=tuple(self.locations),
        )

    def location(self, fields: Fields, key: str) -> Location | None:
        coordinates, row = fields.coordinates(key), fields.whole(f"{key}_index", None)
        if coordinates is None and row is None:
            return None
        if self.indexed and row is None:
            fields.refuse(f"{key}_index", "must be given, since the request has matrices.")
        if not self.indexed:
            if row is not None or coordinates is None:
                fields.refuse(f"{key}_index", "names a row, but the request has no matrices.")
            row = self.rows.setdefault(coordinates, len(self.rows))
        self.locations.setdefault(location := Location(row, coordinates), fields.at(f"{key}_index"))
        return location

    def task(self, fields: Fields, type: TaskType, owner: Fields, delivery: str, pickup: str) -> Task:
        """`owner` is the job or shipment, and `delivery` and `pickup` are its keys that hold those amounts."""
        if (type, fields.id()) in self.tasks:
            fields.refuse("id", f"another {type} has it too.")
        if (location := self.location(fields, "location")) is None:
            fields.refuse("location_index" if self.indexed else "location", "must be given.")
        nothing = (0,) * self.size
        task = self.tasks[type, fields.id()] = Task(
            type=type,
            id=fields.id(),
            description=fields.text("description"),
            location=location,
            setup=fields.whole("setup"),
            service=fields.whole("service"),
            setup_per_type=fields.per_type("setup_per_type"),
            service_per_type=fields.per_type("service_per_type"),
            windows=fields.windows("time_windows"),
            delivery=owner.amount(delivery, self.size) if delivery else nothing,
            pickup=owner.amount(pickup, self.size) if pickup else nothing,
            skills=frozenset(owner.wholes("skills")),
            priority=owner.whole("priority", most=MAX_PRIORITY),
        )
        return task

    def job(self, fields: Fields) -> Task:
        delivery = "delivery" if "delivery" in fields or "pickup" in fields else "amount"
        return self.task(fields, "job", fields, delivery, "pickup")

    def shipment(self, fields: Fields) -> tuple[Task, Task]:
        for half in ("pickup", "delivery"):
            if half not in fields:
                fields.refuse(half, "must be given.")
        pickup = self.task(fields.child("pickup"), "pickup", fields, "", "amount")
        return pickup, self.task(fields.child("delivery"), "delivery", fields, "amount", "")

    def vehicle(self, fields: Fields, start: Location | None, end: Location | None) -> Vehicle:
        if start is None and end is None:
            fields.refuse("start", "a vehicle needs a start, an end or both.")
        if not MIN_SPEED_FACTOR <= (speed_factor := fields.number("speed_factor", 1)) <= MAX_SPEED_FACTOR:
            fields.expected("speed_factor", f"a number from {MIN_SPEED_FACTOR} to {MAX_SPEED_FACTOR}")
        if self.size and "capacity" not in fields:
            fields.refuse("capacity", "must be given, since the first vehicle has one.")
        profile, costs, breaks = fields.text("profile") or USUAL_PROFILE, fields.child("costs"), self.breaks(fields)
        per_hour = costs.whole("per_hour", USUAL_PER_HOUR)
        if per_hour != USUAL_PER_HOUR and profile in self.given and self.given[profile].costs is not None:
            costs.refuse("per_hour", f"cannot be given, since the profile {shown(profile)} has a matrix of costs.")
        return Vehicle(
            id=fields.id(),
            description=fields.text("description"),
            profile=profile,
            type=fields.text("type"),
            start=start,
            end=end,
            capacity=fields.amount("capacity", self.size),
            skills=frozenset(fields.wholes("skills")),
            window=fields.window("time_window"),
            breaks=tuple(sorted(breaks.values(), key=lambda each: each.windows[0])),
            speed_factor=speed_factor,
            max_tasks=fields.whole("max_tasks", None),
            max_travel_time=fields.whole("max_travel_time", None),
            max_distance=fields.whole("max_distance", None),
            fixed=costs.whole("fixed"),
            per_hour=per_hour,
            per_km=costs.whole("per_km"),
            per_task_hour=costs.whole("per_task_hour"),
            steps=self.steps(fields, breaks),
        )

    def breaks(self, vehicle: Fields) -> dict[int, Break]:
        found: dict[int, Break] = {}
        for fields in vehicle.children("breaks"):
            if fields.id() in found:
                fields.refuse("id", "another break of this vehicle has it too.")
            found[fields.id()] = Break(
                id=fields.id(),
                description=fields.text("description"),
                service=fields.whole("service"),
                windows=fields.windows("time_windows"),
                max_load=fields.amount("max_load", self.size) if "max_load" in fields else None,
            )
        return found

    def steps(self, vehicle: Fields, breaks: dict[int, Break]) -> tuple[Step, ...]:
        given, untaken = list(vehicle.children("steps")), dict(breaks)
        ends, middle = {"start": Step(None), "end": Step(None)}, []
        for index, fields in enumerate(given):
            type, at = fields.text("type"), fields.whole("service_at", None)
            after = max(fields.whole("service_after"), at or 0) if at is not None or "service_after" in fields else None
            before = min(fields.whole("service_before", math.inf), math.inf if at is None else at)
            if type in ends:
                if index != (0 if type == "start" else len(given) - 1):
                    fields.refuse("type", f"the {type} must come {'first' if type == 'start' else 'last'}.")
                ends[type] = Step(None, after, before)
            elif type == "break":
                if (rest := untaken.pop(fields.id(), None)) is None:
                    fields.refuse("id", "is listed twice." if fields.id() in breaks else "there is no such break.")
                middle.append(Step(rest, after, before))
            else:
                middle.append(Step(self.listed_task(fields, type), after, before))
        return (ends["start"], *middle, ends["end"]) if given else ()

    def listed_task(self, fields: Fields, type: str) -> Task:
        if type not in ("job", "pickup", "delivery"):
            fields.expected("type", "start, job, pickup, delivery, break or end")
        if (task := self.tasks.get((type, fields.id()))) is None:
            fields.refuse("id", f"there is no such {type}.")
        if task in self.listed:
            fields.refuse("id", f"this {type} is already among the steps of a vehicle.")
        self.listed.add(task)
        return task

    def matrices(self, profiles: dict[str, None]) -> dict[str, Matrices]:
        """The matrices of the profiles in use, without the rows past the last that is used."""
        last = max(self.locations, key=lambda location: location.row)
        sizes = {
            (profile, key): len(matrix)
            for profile, given in self.given.items()
            for key in MATRIX_KEYS
            if (matrix := getattr(given, key)) is not None
        }
        for (profile, key), size in sizes.items():
            if size <= last.row and (profile in profiles or size == max(sizes.values())):
                cause = f"is {last.row}, but the {key} of {shown(profile)} have only the rows 0 to {size - 1}."
                raise InputError(f"{self.locations[last]}: {cause}")
        found, cut = {}, slice(last.row + 1)
        for profile in profiles:
            own = [getattr(self.given.get(profile), key, None) for key in MATRIX_KEYS]
            found[profile] = Matrices(*(None if matrix is None else matrix[cut, cut] for matrix in own))
            if found[profile].distances is not None and found[profile].durations is None:
                raise InputError(f"matrices: {profile}: distances need durations beside them.")
        timed = {profile: each.distances is not None for profile, each in found.items() if each.durations is not None}
        if any(key == "distances" for _, key in sizes) and not all(timed.values()):
            lacking = next(profile for profile, measured in timed.items() if not measured)
            raise InputError(f"matrices: {lacking}: distances must be given, since another profile has them.")
        return found


def _given_matrices(top: Fields) -> dict[str, Matrices]:
    if "matrices" not in top:
        return {USUAL_PROFILE: Matrices(top.matrix("matrix"))}
    profiles = top.child("matrices")
    return {name: Matrices(*map(profiles.child(name).matrix, MATRIX_KEYS)) for name in profiles.values}
