"""Seeded random requests in VROOM's JSON, which between them use every key."""

import copy
import math
import random
from typing import Any

import numpy as np

Json = dict[str, Any]
HOUR = 3600
EPOCH = 1_767_225_600
# The chance that a request has each feature. Within a request, a share of the tasks or vehicles then use it.
FEATURES = {
    "shipments": 0.5,
    "capacity": 0.85,
    "pickups": 0.5,
    "windows": 0.65,
    "several windows": 0.5,
    "shifts": 0.8,
    "breaks": 0.45,
    "max_load": 0.4,
    "skills": 0.4,
    "priorities": 0.4,
    "setup": 0.4,
    "types": 0.3,
    "shared spots": 0.4,
    "open ends": 0.4,
    "speed_factor": 0.4,
    "fixed": 0.5,
    "per_hour": 0.4,
    "distances": 0.7,
    "per_km": 0.6,
    "per_task_hour": 0.3,
    "cost matrix": 0.2,
    "profiles": 0.3,
    "max_tasks": 0.25,
    "max_travel_time": 0.25,
    "max_distance": 0.3,
    "steps": 0.15,
    "scarce": 0.2,
    "epoch": 0.25,
    "coordinates": 0.5,
    "descriptions": 0.5,
}


def random_request(seed: int, least: int = 10, most: int = 500) -> Json:
    """A day's work with full matrices. Its number of tasks is spread evenly on a log scale."""
    chance = random.Random(seed)
    return _Maker(chance, round(math.exp(chance.uniform(math.log(least), math.log(most))))).request()


def task_count(request: Json) -> int:
    return len(request.get("jobs", ())) + 2 * len(request.get("shipments", ()))


class _Maker:
    def __init__(self, chance: random.Random, tasks: int) -> None:
        self.chance, self.tasks = chance, tasks
        self.has = {feature for feature, odds in FEATURES.items() if chance.random() < odds}
        self.opens = 8 * HOUR + EPOCH * ("epoch" in self.has)
        self.dimensions = chance.randint(1, 3) * ("capacity" in self.has)
        self.per_route = chance.randint(8, 25)
        self.towns = [(chance.uniform(0, 30), chance.uniform(0, 30)) for _ in range(chance.randint(1, 6))]
        self.points: list[tuple[float, float]] = []
        self.depots = [self.new_point() for _ in range(chance.randint(1, 3))]

    def uses(self, feature: str, share: float = 1.0) -> bool:
        return feature in self.has and self.chance.random() < share

    def request(self) -> Json:
        pairs = round(self.tasks * self.chance.choice((0.1, 0.25, 0.5)) - 0.25) * self.uses("shipments")
        jobs = [self.job(number) for number in range(self.tasks - 2 * pairs)]
        shipments = [self.shipment(number) for number in range(pairs)]
        kinds = [self.vehicle(number) for number in range(self.chance.randint(1, 4))]
        count = math.ceil(self.tasks / self.per_route * (0.6 if self.uses("scarce") else 1.4))
        vehicles = [copy.deepcopy(kinds[n % len(kinds)]) | self.names(n + 1, "vehicle") for n in range(count)]
        if self.uses("steps"):
            self.add_steps(vehicles[0], jobs)
        matrices = {profile: self.matrices(profile) for profile in sorted({each["profile"] for each in vehicles})}
        lists = {"vehicles": vehicles, "jobs": jobs, "shipments": shipments, "matrices": matrices}
        return {key: items for key, items in lists.items() if items}

    def new_point(self) -> int:
        x, y = self.chance.choice(self.towns)
        near = self.chance.gauss(x, 2.5), self.chance.gauss(y, 2.5)
        self.points.append(
            near if self.chance.random() < 0.6 else (30 * self.chance.random(), 30 * self.chance.random())
        )
        return len(self.points) - 1

    def place(self, key: str, row: int) -> Json:
        x, y = self.points[row]
        given = {key: [round(2 + x / 74, 5), round(48 + y / 111, 5)]} if self.uses("coordinates") else {}
        return given | {f"{key}_index": row}

    def names(self, number: int, kind: str) -> Json:
        return {"id": number} | ({"description": f"{kind} n° {number}"} if self.uses("descriptions", 0.7) else {})

    def amount(self, least: int, most: int) -> list[int]:
        return [self.chance.randint(least, most) for _ in range(self.dimensions)]

    def windows(self, earliest: float, latest: float) -> list[list[int]]:
        opens = self.opens + 900 * self.chance.randint(round(4 * earliest), round(4 * latest))
        windows = [[opens, opens + self.chance.choice((1, 2, 2, 3, 4)) * HOUR]]
        while len(windows) < 3 and self.uses("several windows", 0.35):
            opens = windows[-1][1] + self.chance.randint(1, 3) * 1800
            windows.append([opens, opens + self.chance.choice((1, 2)) * HOUR])
        return windows

    def task(self, number: int, kind: str, earliest: float, latest: float) -> Json:
        row = self.chance.randrange(len(self.points)) if self.uses("shared spots", 0.25) else self.new_point()
        task = self.names(number, kind) | self.place("location", row) | {"service": self.chance.randint(0, 600)}
        if self.uses("windows", 0.7):
            task["time_windows"] = self.windows(earliest, latest)
        if self.uses("setup", 0.6):
            task["setup"] = self.chance.randint(30, 300)
        for key in ("service_per_type", "setup_per_type"):
            if self.uses("types", 0.4):
                task[key] = {self.chance.choice(("van", "truck")): self.chance.randint(0, 700)}
        return task

    def demands(self) -> Json:
        skills: Json = {}
        if self.uses("skills", 0.25):
            skills["skills"] = self.chance.sample((1, 2, 3), self.chance.choice((1, 1, 1, 2)))
        return skills | ({"priority": self.chance.choice((1, 5, 10, 50, 100))} if self.uses("priorities", 0.4) else {})

    def job(self, number: int) -> Json:
        job = self.task(number, "job", 0, 7) | self.demands()
        collects = self.uses("pickups", 0.4)
        if self.dimensions and collects:
            job["pickup"] = self.amount(0, 20)
        if self.dimensions and (not collects or self.chance.random() < 0.3):
            job["amount" if not collects and self.chance.random() < 0.1 else "delivery"] = self.amount(0, 20)
        return job

    def shipment(self, number: int) -> Json:
        halves = {"pickup": self.task(number, "pickup", 0, 4), "delivery": self.task(number, "delivery", 3, 7)}
        return halves | self.demands() | ({"amount": self.amount(0, 30)} if self.dimensions else {})

    def vehicle(self, kind: int) -> Json:
        chance, depot = self.chance, self.chance.choice(self.depots)
        ends = chance.choice(("start", "end", "apart")) if self.uses("open ends", 0.6) else "both"
        vehicle: Json = {"profile": "bike" if kind % 2 and self.uses("profiles") else "car"}
        if ends != "end":
            vehicle |= self.place("start", depot)
        if ends != "start":
            vehicle |= self.place("end", self.new_point() if ends == "apart" else depot)
        if self.dimensions:
            vehicle["capacity"] = self.amount(8 * self.per_route, 14 * self.per_route)
        start = self.opens + chance.choice((-1, 0, 0, 1)) * HOUR
        options = {
            ("shifts", "time_window", 0.95): [start, start + chance.randint(8, 11) * HOUR],
            ("skills", "skills", 0.9): chance.sample((1, 2, 3), 3 if kind == 0 else chance.randint(1, 2)),
            ("types", "type", 0.8): chance.choice(("van", "truck")),
            ("speed_factor", "speed_factor", 0.7): chance.choice((0.7, 0.8, 0.9, 1.1, 1.25, 1.5)),
            ("max_tasks", "max_tasks", 0.7): chance.randint(self.per_route, 2 * self.per_route),
            ("max_travel_time", "max_travel_time", 0.7): chance.randint(2 * HOUR, 5 * HOUR),
            ("breaks", "breaks", 0.8): self.breaks(vehicle.get("capacity")),
            ("distances", "max_distance", 0.7 * ("max_distance" in self.has)): chance.randint(80_000, 200_000),
        }
        vehicle |= {key: value for (feature, key, share), value in options.items() if self.uses(feature, share)}
        return vehicle | ({"costs": costs} if (costs := self.costs(vehicle["profile"])) else {})

    def costs(self, profile: str) -> Json:
        ranges = {"fixed": (500, 6000), "per_task_hour": (300, 3600)}
        if not self.has_cost_matrix(profile):
            ranges |= {"per_hour": (1200, 6000)} | ({"per_km": (10, 90)} if self.uses("distances") else {})
        return {key: self.chance.randint(*limits) for key, limits in ranges.items() if self.uses(key, 0.9)}

    def has_cost_matrix(self, profile: str) -> bool:
        return profile == "car" and "cost matrix" in self.has

    def breaks(self, capacity: list[int] | None) -> list[Json]:
        found = []
        for number, hour in enumerate(self.chance.sample((2, 4, 6), self.chance.choice((1, 1, 2))), 1):
            opens = self.opens + hour * HOUR
            windows = [[opens, opens + self.chance.choice((900, 1800, 3600))]]
            if self.uses("several windows", 0.3):
                windows.append([opens + 4500, opens + 5400])
            rest = self.names(number, "break") | {"service": self.chance.choice((600, 1800, 2700))}
            if self.chance.random() < 0.9:
                rest["time_windows"] = windows
            if capacity and self.uses("max_load", 0.7):
                rest["max_load"] = [round(most * self.chance.uniform(0.4, 0.9)) for most in capacity]
            found.append(rest)
        return found

    def add_steps(self, vehicle: Json, jobs: list[Json]) -> None:
        """A first route that is sure to be valid: one undemanding job."""
        if easy := [job for job in jobs if not {"time_windows", "skills"} & job.keys()]:
            vehicle["steps"] = [{"type": "start"}, {"type": "job", "id": easy[0]["id"]}, {"type": "end"}]

    def matrices(self, profile: str) -> Json:
        """Roads that wind and differ by direction, and so need not keep the triangle inequality."""
        noise, points = np.random.default_rng(self.chance.getrandbits(32)), np.array(self.points)
        straight = 1000 * np.linalg.norm(points[:, None] - points[None], axis=2)
        metres = straight * noise.uniform(1.2, 1.35, straight.shape)
        seconds = metres / (7 if profile == "bike" else 12) * noise.uniform(0.95, 1.05, straight.shape)
        found = {"durations": seconds} | ({"distances": metres} if "distances" in self.has else {})
        if self.has_cost_matrix(profile):
            found["costs"] = metres / 15 + 300 * ((points[:, None, 0] < 15) & (points[None, :, 0] >= 15))
        return {key: matrix.round().astype(int).tolist() for key, matrix in found.items()}


def with_routes(request: Json, reply: Json, *, free_start: bool = False) -> Json:
    """The request with the reply's routes as its vehicles' steps. With `free_start`, they may leave at any time."""
    steps = {
        route["vehicle"]: [{key: step[key] for key in ("type", "id") if key in step} for step in route["steps"]]
        for route in reply["routes"]
    }
    for own in steps.values() if free_start else ():
        own[0]["service_after"] = 0
    return request | {"vehicles": [each | {"steps": steps.get(each["id"], [])} for each in request["vehicles"]]}


def with_departures(request: Json, departures: dict[int, int]) -> Json:
    """The request with these vehicles, whose steps have no start, forced to leave within a second of these times."""
    starts = {
        vehicle: [{"type": "start", "service_after": time, "service_before": time + 1}]
        for vehicle, time in departures.items()
    }
    vehicles = [each | {"steps": starts.get(each["id"], []) + each["steps"]} for each in request["vehicles"]]
    return request | {"vehicles": vehicles}


def with_shuffled_routes(request: Json, seed: int) -> Json:
    """The request with its tasks dealt out at random as steps. Some tasks and breaks are left out."""
    chance = random.Random(seed)
    routes: list[list[Json]] = [[] for _ in request["vehicles"]]
    for job in request.get("jobs", ()):
        chance.choice(routes).append({"type": "job", "id": job["id"]})
    for shipment in request.get("shipments", ()):
        chance.choice(routes).extend({"type": half, "id": shipment[half]["id"]} for half in ("pickup", "delivery"))
    vehicles = []
    for vehicle, steps in zip(request["vehicles"], routes, strict=True):
        steps += [{"type": "break", "id": rest["id"]} for rest in vehicle.get("breaks", ()) if steps]
        kept = [step for step in chance.sample(steps, len(steps)) if chance.random() < 0.9]
        if kept and "time_window" in vehicle and chance.random() < 0.3:
            key = chance.choice(("service_at", "service_after", "service_before"))
            kept[0][key] = vehicle["time_window"][0] + chance.randint(0, 3 * HOUR)
        vehicles.append(vehicle | {"steps": kept})
    return request | {"vehicles": vehicles}
