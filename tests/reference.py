"""A second reading of the rules, over JSON documents. It shares no code with Routeloom and favours clarity over speed.

`evaluate(problem, plan)` judges a plan. It knows the built-in metrics, penalty shapes and the tariff, and takes
times as numbers only.
"""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

EPSILON = 1e-6
COST_KINDS = ("fixed", "distance", "time", "early", "late", "skipped", "rules")


@dataclass
class Judgement:
    costs: dict = field(default_factory=lambda: dict.fromkeys(COST_KINDS, 0.0))
    missing: int = 0
    late_stops: int = 0
    faults: list = field(default_factory=list)

    @property
    def cost(self):
        return sum(self.costs.values())

    def expect(self, holds, fault):
        if not holds:
            self.faults.append(fault)


def given(item, key, default):
    return default if item.get(key) is None else item[key]


def bounds(item, key):
    low, high = given(item, key, [None, None])
    return -math.inf if low is None else low, math.inf if high is None else high


def vector(load):
    return load if isinstance(load, list) else [load]


def table(spec):
    return {"name": spec} if isinstance(spec, str) else spec


def agrees(stated, true):
    return abs(stated - true) <= max(1e-4, 1e-7 * abs(true))


def shaped(spec, delay):
    spec = table(spec)
    if delay <= EPSILON:
        return 0.0
    if spec["name"] == "piecewise":
        total, reached = 0.0, 0.0
        for end, slope in zip([*spec["breaks"], math.inf], spec["slopes"], strict=True):
            total += slope * (min(delay, end) - reached)
            reached = min(delay, end)
        return total
    return delay ** {"linear": 1, "step": 0, "power": spec.get("exponent", 2)}[spec["name"]]


def metric_distance(problem, a, b):
    metric = table(given(problem, "metric", "haversine" if "lat" in a else "euclidean"))
    if metric["name"] == "haversine":
        # By the chord between two points on the unit sphere.
        angles = [(math.radians(place["lat"]), math.radians(place["lon"])) for place in (a, b)]
        points = [(math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)) for lat, lon in angles]
        length = 2 * math.asin(math.dist(*points) / 2) * 6371.0088 * metric.get("detour", 1)
    elif metric["name"] == "euclidean":
        length = math.dist((a["x"], a["y"]), (b["x"], b["y"]))
    else:
        p = 1 if metric["name"] == "manhattan" else metric.get("p", 2)
        length = sum(abs(a[axis] - b[axis]) ** p for axis in "xy") ** (1 / p)
    if problem.get("rounding") == "nearest":
        return math.floor(length + 0.5)
    return math.floor(length * 10) / 10 if problem.get("rounding") == "dimacs" else length


def matrix_row(problem, place):
    if place.get("location") is not None:
        return place["location"]
    return next(row for row, other in enumerate(problem["depots"] + problem["stops"]) if other is place)


def travel(problem, vehicle, a, b):
    """The distance and the time, or `None` where there is no road."""
    profile = given(problem, "matrices", {}).get(vehicle.get("profile", "default"), {})
    cells = {kind: rows[matrix_row(problem, a)][matrix_row(problem, b)] for kind, rows in profile.items()}
    if None in cells.values():
        return None
    if "distance" not in cells:
        cells["distance"] = metric_distance(problem, a, b) if {"x", "lat"} & a.keys() else cells["duration"]
    hours = cells["distance"] / given(vehicle, "speed", 1)
    return cells["distance"], cells.get("duration", hours * 60 if "lat" in a else hours)


def stop_load(problem, stop):
    load = Counter(dict(enumerate(vector(given(stop, "demand", 0)))))
    for product in problem.get("products", []):
        for dimension, size in enumerate(vector(product["size"])):
            load[dimension] += size * stop.get("orders", {}).get(product["id"], 0)
    return load


def depots_of(problem, vehicle):
    """Where the vehicle starts, and where it ends (`None` on an open route)."""
    depots = {depot["id"]: depot for depot in problem["depots"]}
    home = given(vehicle, "depot", problem["depots"][0]["id"])
    return depots[home], None if vehicle.get("open_route") else depots[given(vehicle, "end_depot", home)]


def tariffs(problem, vehicle, distance):
    total = 0.0
    for rule in problem.get("route_rules", []):
        assert rule["name"] == "tariff"
        if vehicle["id"] in (rule.get("vehicles") or [vehicle["id"]]):
            total += rule["prices"][sum(distance > limit + EPSILON for limit in rule["breaks"])]
    return total


def evaluate_route(problem, route):
    """Judge one route by the rules that concern it alone. Only `vehicle`, `start` and the visits' starts are needed."""
    result = Judgement()
    expect, costs = result.expect, result.costs
    vehicle = next(vehicle for vehicle in problem["vehicles"] if vehicle["id"] == route["vehicle"])
    stops = {stop["id"]: stop for stop in problem["stops"] if stop.get("period") == route.get("period")}
    early_shape, late_shape = problem.get("early_penalty", "linear"), problem.get("late_penalty", "linear")
    home, finish = depots_of(problem, vehicle)
    path = [home, *(stops[visit["stop"]] for visit in route["visits"]), *([finish] if finish else [])]
    legs = [travel(problem, vehicle, path[index], path[index + 1]) for index in range(len(path) - 1)]
    expect(route["visits"], "no visits")
    expect(None not in legs, "no road")
    if result.faults:
        return result

    first = max(0, bounds(vehicle, "shift")[0], bounds(home, "window")[0])
    last = min(bounds(home, "window")[1], first if vehicle.get("fixed_start") else math.inf)
    expect(first - EPSILON <= route["start"] <= last + EPSILON, "start")
    clock, load = route["start"] + vehicle.get("preparation", 0), Counter()
    for visit, stop, (_, time) in zip(route["visits"], path[1:], legs, strict=False):
        arrival, start = clock + time, visit["start"]
        (opens, closes), (wanted_from, wanted_to) = bounds(stop, "window"), bounds(stop, "soft_window")
        expect(abs(visit.get("arrival", arrival) - arrival) <= EPSILON, f"stated arrival at {stop['id']}")
        expect(start - arrival >= -EPSILON, f"service before arrival at {stop['id']}")
        expect(start - arrival <= EPSILON or problem.get("waiting", True), f"waiting at {stop['id']}")
        expect(opens - EPSILON <= start <= closes + EPSILON, f"window of {stop['id']}")
        expect(all(skill in vehicle.get("skills", []) for skill in stop.get("skills", [])), f"skill for {stop['id']}")
        costs["early"] += stop.get("early_cost", 0) * shaped(early_shape, wanted_from - start)
        costs["late"] += stop.get("late_cost", 0) * shaped(late_shape, start - wanted_to)
        result.late_stops += start - wanted_to > EPSILON
        load.update(stop_load(problem, stop))
        clock = start + stop.get("service", 0)
    if finish:
        clock = max(clock + legs[-1][1], bounds(finish, "window")[0])
        expect(clock <= bounds(finish, "window")[1] + EPSILON, "end depot's window")

    distance, duration = sum(length for length, _ in legs), clock - route["start"]
    expect(clock <= bounds(vehicle, "shift")[1] + EPSILON, "shift")
    expect(duration <= given(vehicle, "max_duration", math.inf) + EPSILON, "duration")
    expect(distance <= given(vehicle, "max_distance", math.inf) + EPSILON, "distance")
    for dimension, room in enumerate(vector(given(vehicle, "capacity", []))):
        expect(load[dimension] <= room + EPSILON, "capacity")
    costs["fixed"] = vehicle.get("fixed_cost", 0)
    costs["distance"] = vehicle.get("distance_cost", 1) * distance
    costs["time"] = vehicle.get("time_cost", 0) * duration
    costs["late"] += vehicle.get("late_cost", 0) * shaped(late_shape, clock - given(vehicle, "soft_end", math.inf))
    costs["rules"] = tariffs(problem, vehicle, distance)

    expect(abs(route.get("end", clock) - clock) <= EPSILON, "stated end")
    expect(agrees(route.get("distance", distance), distance), "stated distance")
    expect(agrees(route.get("cost", result.cost), result.cost), "stated route cost")
    expect(all(agrees(amount, load[index]) for index, amount in enumerate(route.get("load", []))), "stated load")
    return result


def evaluate(problem, plan):
    """Judge a whole plan: its costs, its required stops unserved, and its faults (none if it is valid)."""
    result = Judgement()
    stops = {(stop.get("period"), stop["id"]): stop for stop in problem["stops"]}
    mentions, by_period = Counter(), defaultdict(list)
    for route in plan["routes"]:
        judged = evaluate_route(problem, route)
        result.faults += [f"{route['vehicle']}: {fault}" for fault in judged.faults]
        result.late_stops += judged.late_stops
        for kind in COST_KINDS:
            result.costs[kind] += judged.costs[kind]
        mentions.update((route.get("period"), visit["stop"]) for visit in route["visits"])
        by_period[route.get("period")].append((route, judged.late_stops))
    for period, routes in by_period.items():
        result.faults += shared_faults(problem, stops, period, routes)
    for entry in plan.get("unserved", []):
        key = entry.get("period"), entry["stop"]
        mentions[key] += 1
        result.costs["skipped"] += given(stops[key], "skip_cost", 0)
        result.missing += stops[key].get("skip_cost") is None

    result.faults += [f"{key[1]} is mentioned {mentions[key]} times" for key in stops if mentions[key] != 1]
    result.expect(agrees(plan.get("cost", result.cost), result.cost), "stated cost")
    for kind, stated in plan.get("costs", {}).items():
        result.expect(agrees(stated, result.costs[kind]), f"stated {kind} cost")
    result.expect(plan.get("status") in (None, "partial" if result.missing else "complete"), "stated status")
    return result


def shared_faults(problem, stops, period, routes):
    faults, drawn = [], defaultdict(Counter)
    for vehicle in problem["vehicles"]:
        own = [route for route, _ in routes if route["vehicle"] == vehicle["id"]]
        if vehicle.get("count") != "unlimited" and len(own) > vehicle.get("count", 1):
            faults.append(f"count of {vehicle['id']}")
        for visit in (visit for route in own for visit in route["visits"]):
            drawn[depots_of(problem, vehicle)[0]["id"]].update(stops[period, visit["stop"]].get("orders", {}))
    for depot in problem["depots"]:
        for product, units in drawn[depot["id"]].items():
            if depot.get("stock") is not None and units > depot["stock"].get(product, 0) + EPSILON:
                faults.append(f"stock of {product} at {depot['id']}")
    if sum(late for _, late in routes) > given(problem, "max_late_stops", math.inf):
        faults.append("late stops")
    return faults


def valid_timings(problem, vehicle, stops):
    """Valid routes for this order of stops, with judgements: one of them has the fewest late stops. Not the cheapest.

    Some valid route, if there is any, starts so that it meets a limit exactly, and then waits only when it must.
    """
    home, finish = depots_of(problem, vehicle)
    path = [home, *stops, *([finish] if finish else [])]
    offsets, clock = [], vehicle.get("preparation", 0)
    for a, b in pairwise(path):
        if (leg := travel(problem, vehicle, a, b)) is None:
            return
        offsets.append(clock + leg[1])
        clock = offsets[-1] + b.get("service", 0)
    starts = {0, *bounds(vehicle, "shift"), *bounds(home, "window")}
    for place, offset in zip(path[1:], offsets, strict=True):
        starts |= {limit - offset for key in ("window", "soft_window") for limit in bounds(place, key)}
    for start in sorted(filter(math.isfinite, starts)):
        visits, delayed = [], start
        for stop, offset in zip(stops, offsets, strict=False):
            delayed = max(delayed, bounds(stop, "window")[0] - offset)
            visits.append({"stop": stop["id"], "start": delayed + offset})
        route = {"vehicle": vehicle["id"], "period": stops[0].get("period"), "start": start, "visits": visits}
        if not (judged := evaluate_route(problem, route)).faults:
            yield route, judged
