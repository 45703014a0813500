"""A second reading of the rules, over JSON documents. It shares no code with Routeloom and favours clarity over speed.

`evaluate(problem, plan)` judges a plan. It knows the built-in metrics, penalty shapes and rules, and takes times as
numbers only.
"""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import combinations, pairwise, takewhile

EPSILON = 1e-6
COST_KINDS = ("fixed", "distance", "time", "early", "late", "skipped", "rules")


@dataclass
class Judgement:
    costs: dict = field(default_factory=lambda: dict.fromkeys(COST_KINDS, 0.0))
    missing: int = 0
    late_stops: int = 0
    lost_priority: float = 0.0
    # Of a route: its duration, distance and number of stops.
    measures: dict = field(default_factory=dict)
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


def windows(item):
    if not item.get("windows"):
        return [bounds(item, "window")]
    return sorted(bounds({"window": window}, "window") for window in item["windows"])


def within(time, item):
    return any(opens - EPSILON <= time <= closes + EPSILON for opens, closes in windows(item))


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


def rules_for(problem, vehicle):
    rules = [table(rule) for rule in problem.get("route_rules", [])]
    assert {rule["name"] for rule in rules} <= {"tariff", "deliveries-first", "apart", "load-distance"}
    return [rule for rule in rules if vehicle["id"] in (rule.get("vehicles") or [vehicle["id"]])]


def work_at(problem, vehicle, previous, stop):
    """The time from the start at a stop until the vehicle is free to leave."""

    def spot(place):
        return (
            matrix_row(problem, place) if problem.get("matrices") else [place.get(k) for k in ("x", "y", "lat", "lon")]
        )

    setup, service = (
        stop.get(f"{key}_by_type", {}).get(vehicle.get("type"), stop.get(key, 0)) for key in ("setup", "service")
    )
    return service + (0 if not setup or (previous is not None and spot(previous) == spot(stop)) else setup)


def trips_of(problem, route):
    """Each trip's depot, its call there (the route itself, or a reload), and its stops with their visits."""
    vehicle = next(vehicle for vehicle in problem["vehicles"] if vehicle["id"] == route["vehicle"])
    stops = {stop["id"]: stop for stop in problem["stops"] if stop.get("period") == route.get("period")}
    trips = [(depots_of(problem, vehicle)[0], route, [])]
    for index, visit in enumerate(route["visits"]):
        for reload in route.get("reloads", []):
            if reload["before"] == index:
                trips.append((next(depot for depot in problem["depots"] if depot["id"] == reload["depot"]), reload, []))
        trips[-1][2].append((stops[visit["stop"]], visit))
    return trips


def trip_loads(problem, stops, expect):
    """What is on board before each stop of a trip, and after the last: all that is on its way at that point."""
    order, cargo = {stop["id"]: index for index, stop in enumerate(stops)}, []
    for index, stop in enumerate(stops):
        cargo.append((-1, index, stop_load(problem, stop)))
        cargo.append((index, len(stops), dict(enumerate(vector(stop.get("pickup", 0))))))
    for shipment in problem.get("shipments", []):
        on, off = order.get(shipment["from"]), order.get(shipment["to"])
        if (on, off) != (None, None) and shipment.get("period") == stops[0].get("period"):
            expect(whole := None not in (on, off) and on < off, f"shipment {shipment['id']}")
            cargo += [(on, off, dict(enumerate(vector(shipment.get("load", 0)))))] * whole
    loads = [defaultdict(float) for _ in range(len(stops) + 1)]
    for on, off, load in cargo:
        for aboard in loads[on + 1 : off + 1]:
            for dimension, amount in load.items():
                aboard[dimension] += amount
    return loads


def judge_trip(problem, vehicle, loading, stops, expect):
    expect(stops, "empty trip")
    expect(all(loading["start"] >= stop.get("release", 0) - EPSILON for stop in stops if "release" in stop), "release")
    for rule in rules_for(problem, vehicle):
        if rule["name"] == "deliveries-first":
            deliveries = [index for index, stop in enumerate(stops) if any(stop_load(problem, stop).values())]
            pickups = [index for index, stop in enumerate(stops) if any(vector(stop.get("pickup", 0)))]
            expect(max(deliveries, default=0) <= min(pickups, default=math.inf), "delivery after pickup")
            expect(deliveries or not pickups or rule.get("lone_pickups", True), "lone pickups")
        elif rule["name"] == "apart":
            goods = [stop.get("data", {}).get(rule["key"]) for stop in stops]
            expect(not any(first in goods and second in goods for first, second in rule["pairs"]), "apart")


def judge_visit(problem, vehicle, stop, start, ready, result):
    expect, (wanted_from, wanted_to) = result.expect, bounds(stop, "soft_window")
    expect(start - ready <= EPSILON or problem.get("waiting", True), f"waiting at {stop['id']}")
    expect(all(skill in vehicle.get("skills", []) for skill in stop.get("skills", [])), f"skill for {stop['id']}")
    expect(vehicle["id"] in given(stop, "vehicles", [vehicle["id"]]), f"vehicle for {stop['id']}")
    early_shape, late_shape = problem.get("early_penalty", "linear"), problem.get("late_penalty", "linear")
    result.costs["early"] += stop.get("early_cost", 0) * shaped(early_shape, wanted_from - start)
    result.costs["late"] += stop.get("late_cost", 0) * shaped(late_shape, start - wanted_to)
    result.late_stops += start - wanted_to > EPSILON


def take_breaks(rests, departure, until, load, expect):
    """Remove from `rests` the breaks that are over by `until`, and return each one's start and end."""
    taken = []
    while rests and rests[0][1] <= until + EPSILON:
        start, end, rest = rests.pop(0)
        expect(start >= (taken[-1][1] if taken else departure) - EPSILON, "break while busy")
        expect(within(start, rest), "window of a break")
        limits = enumerate(vector(rest.get("max_load", [])))
        expect(all(load[dimension] <= most + EPSILON for dimension, most in limits), "load during a break")
        taken.append((start, end))
    return taken


def follow(problem, vehicle, route, calls, legs, loads, result):
    """Judge the times of the calls and the breaks, and return the time at which the route ends."""
    expect, breaks = result.expect, vehicle.get("breaks", [])
    rests = [(rest["start"], breaks[rest["break"]]) for rest in route.get("breaks", [])]
    rests = sorted(((start, start + rest["duration"], rest) for start, rest in rests), key=lambda rest: rest[:2])
    clock = route["start"] + vehicle.get("preparation", 0)
    for ((previous, _), (place, call)), (_, time), load in zip(pairwise(calls), legs, loads, strict=True):
        taken = take_breaks(rests, clock, call["start"] if call else math.inf, load, expect)
        ready = clock + time + sum(end - start for start, end in taken)
        if call is None:
            return max([ready, *(end for _, end in taken)])
        if "arrival" in call:
            rested = sum(end - start for start, end in taken if end <= call["arrival"] + EPSILON)
            expect(abs(call["arrival"] - (clock + time + rested)) <= EPSILON, f"stated arrival at {place['id']}")
        expect(call["start"] - ready >= -EPSILON, f"service before arrival at {place['id']}")
        expect(within(call["start"], place), f"window of {place['id']}")
        if "stop" in call:
            judge_visit(problem, vehicle, place, call["start"], ready, result)
            clock = call["start"] + work_at(problem, vehicle, previous, place)
        else:
            expect(place["id"] in vehicle.get("reload_depots", []), f"reload at {place['id']}")
            clock = call["start"] + vehicle.get("preparation", 0)
    raise AssertionError("the calls have no end")


def judge_limits(vehicle, route, end, driving, result):
    expect, measures = result.expect, result.measures
    expect(end <= bounds(vehicle, "shift")[1] + EPSILON, "shift")
    for key, amount in (*measures.items(), ("driving", driving), ("reloads", len(route.get("reloads", [])))):
        expect(amount <= given(vehicle, f"max_{key}", math.inf) + EPSILON, key)
    taken = Counter(rest["break"] for rest in route.get("breaks", []))
    for number, rest in enumerate(vehicle.get("breaks", [])):
        over_before = end <= max(closes for _, closes in windows(rest)) + EPSILON
        begun_after = route["start"] >= windows(rest)[0][0] + rest["duration"] - EPSILON
        spared = (over_before or begun_after) and not rest.get("required")
        expect(taken[number] == 1 or (spared and not taken[number]), f"break {number}")


def evaluate_route(problem, route):
    """Judge one route by the rules that concern it alone. Of its figures, only the times of starting are needed."""
    result = Judgement()
    expect, costs = result.expect, result.costs
    vehicle = next(vehicle for vehicle in problem["vehicles"] if vehicle["id"] == route["vehicle"])
    (home, finish), trips = depots_of(problem, vehicle), trips_of(problem, route)
    calls = [*(call for depot, loading, visits in trips for call in ((depot, loading), *visits)), (finish, None)]
    if vehicle.get("open_start"):
        calls[0], home = (None, route), {}
    legs = [travel(problem, vehicle, a, b) if a and b else (0, 0) for (a, _), (b, _) in pairwise(calls)]
    expect(route["visits"], "no visits")
    expect(None not in legs, "no road")
    expect(len(trips) == len(route.get("reloads", [])) + 1, "reload after the last visit")
    if result.faults:
        return result

    first = max(0, bounds(vehicle, "shift")[0], bounds(home, "window")[0])
    last = min(bounds(home, "window")[1], first if vehicle.get("fixed_start") else math.inf)
    expect(first - EPSILON <= route["start"] <= last + EPSILON, "start")
    loads, most = [], Counter()
    for _, loading, visits in trips:
        judge_trip(problem, vehicle, loading, [stop for stop, _ in visits], expect)
        loads += trip_loads(problem, [stop for stop, _ in visits], expect)
    end = follow(problem, vehicle, route, calls, legs, loads, result)
    if finish:
        end = max(end, bounds(finish, "window")[0])
        expect(end <= bounds(finish, "window")[1] + EPSILON, "end depot's window")

    (distance, driving), duration = map(sum, zip(*legs, strict=True)), end - route["start"]
    result.measures = {"duration": duration, "distance": distance, "stops": len(route["visits"])}
    judge_limits(vehicle, route, end, driving, result)
    for dimension, amount in (item for load in loads for item in load.items()):
        most[dimension] = max(most[dimension], amount)
    for dimension, room in enumerate(vector(given(vehicle, "capacity", []))):
        expect(most[dimension] <= room + EPSILON, "capacity")
    costs["fixed"] = vehicle.get("fixed_cost", 0)
    costs["distance"] = vehicle.get("distance_cost", 1) * distance
    costs["time"] = vehicle.get("time_cost", 0) * duration + vehicle.get("driving_cost", 0) * driving
    costs["time"] += vehicle.get("overtime_cost", 0) * max(0, duration - given(vehicle, "overtime_after", math.inf))
    overrun = end - given(vehicle, "soft_end", math.inf)
    costs["late"] += vehicle.get("late_cost", 0) * shaped(problem.get("late_penalty", "linear"), overrun)
    for rule in rules_for(problem, vehicle):
        if rule["name"] == "tariff":
            costs["rules"] += rule["prices"][sum(distance > limit + EPSILON for limit in rule["breaks"])]
        elif rule["name"] == "load-distance":
            costs["rules"] += rule["cost"] * sum(leg[0] * load[0] for leg, load in zip(legs, loads, strict=True))

    expect(abs(route.get("end", end) - end) <= EPSILON, "stated end")
    expect(agrees(route.get("distance", distance), distance), "stated distance")
    expect(agrees(route.get("cost", result.cost), result.cost), "stated route cost")
    expect(all(agrees(amount, most[index]) for index, amount in enumerate(route.get("load", []))), "stated load")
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
        by_period[route.get("period")].append((route, judged))
    for routes in by_period.values():
        result.faults += shared_faults(problem, routes)
        for rule in problem.get("plan_rules", []):
            assert rule["name"] == "longest-route"
            longest = max(judged.measures.get(rule.get("of", "duration"), 0) for _, judged in routes)
            result.costs["rules"] += rule["cost"] * longest
    for entry in plan.get("unserved", []):
        key = entry.get("period"), entry["stop"]
        mentions[key] += 1
        result.costs["skipped"] += given(stops[key], "skip_cost", 0)
        result.missing += stops[key].get("skip_cost") is None
        result.lost_priority += stops[key].get("priority", 0)

    demands = Counter()
    for (period, name), stop in stops.items():
        demands[period, f"group {stop['group']}" if "group" in stop else name] += mentions[period, name]
    result.faults += [f"{name} is mentioned {count} times" for (_, name), count in demands.items() if count != 1]
    for vehicle in problem["vehicles"]:
        pins = vehicle.get("pinned", [])
        result.expect(not pins or any(begins_with(route, vehicle, pins) for route in plan["routes"]), "pins")
    result.expect(agrees(plan.get("cost", result.cost), result.cost), "stated cost")
    for kind, stated in plan.get("costs", {}).items():
        result.expect(agrees(stated, result.costs[kind]), f"stated {kind} cost")
    result.expect(plan.get("status") in (None, "partial" if result.missing else "complete"), "stated status")
    return result


def begins_with(route, vehicle, names):
    return route["vehicle"] == vehicle["id"] and [visit["stop"] for visit in route["visits"][: len(names)]] == names


def hold_together(problem, routes):
    """Whether the routes are valid, and stay within what they share. They need not serve every stop."""
    return all("mentioned" in fault or fault == "pins" for fault in evaluate(problem, {"routes": routes}).faults)


def shared_faults(problem, routes):
    faults, drawn = [], defaultdict(Counter)
    for vehicle in problem["vehicles"]:
        own = [route for route, _ in routes if route["vehicle"] == vehicle["id"]]
        if vehicle.get("count") != "unlimited" and len(own) > vehicle.get("count", 1):
            faults.append(f"count of {vehicle['id']}")
        for depot, _, visits in (trip for route in own for trip in trips_of(problem, route)):
            for stop, _ in visits:
                drawn[depot["id"]].update(stop.get("orders", {}))
    for depot in problem["depots"]:
        for product, units in drawn[depot["id"]].items():
            if depot.get("stock") is not None and units > depot["stock"].get(product, 0) + EPSILON:
                faults.append(f"stock of {product} at {depot['id']}")
    if sum(judged.late_stops for _, judged in routes) > given(problem, "max_late_stops", math.inf):
        faults.append("late stops")
    return faults


def timings(problem, vehicle, stops, reloads=()):
    """Routes for this order of stops that start so as to meet some limit exactly, and then wait only when they must.

    `reloads` holds the position of the next stop, and the depot, of each.
    """
    home, finish = depots_of(problem, vehicle)
    path = [(None if vehicle.get("open_start") else home, None)]
    for index, stop in enumerate(stops):
        path += [(depot, {"before": index, "depot": depot["id"]}) for before, depot in reloads if before == index]
        path.append((stop, {"stop": stop["id"]}))
    steps, clock, preparation = [], vehicle.get("preparation", 0), vehicle.get("preparation", 0)
    starts = {0, *bounds(vehicle, "shift"), *bounds(home, "window"), *(stop.get("release", 0) for stop in stops)}
    for (a, _), (b, call) in pairwise([*path, (finish, None)]):
        if (leg := travel(problem, vehicle, a, b) if a and b else (0, 0)) is None:
            return
        work = 0 if call is None else work_at(problem, vehicle, a, b) if "stop" in call else preparation
        steps.append((b, call, leg[1], work))
        for window in (*windows(b), bounds(b, "soft_window")) if b else ():
            starts |= {limit - clock - leg[1] for limit in window}
        clock += leg[1] + work
    breaks = list(enumerate(vehicle.get("breaks", [])))
    starts |= {windows(rest)[0][0] + rest["duration"] for _, rest in breaks}
    first = max(0, bounds(vehicle, "shift")[0], -math.inf if vehicle.get("open_start") else bounds(home, "window")[0])
    for start in sorted(start for start in starts if first <= start < math.inf):
        for chosen in (chosen for count in range(len(breaks) + 1) for chosen in combinations(breaks, count)):
            route = {"vehicle": vehicle["id"], "period": stops[0].get("period"), "start": start}
            yield route | earliest_calls(steps, start + preparation, list(chosen))


def earliest_calls(steps, clock, breaks):
    """Each call as early as it can be, and each break as soon as it has opened or else at the end."""
    calls = {"visits": [], "reloads": [], "breaks": []}
    for index, (place, call, time, work) in enumerate(steps):
        trip = takewhile(lambda step: "stop" in (step[1] or ()), steps[index + 1 :])
        release = max((step[0].get("release", 0) for step in trip), default=0) if "depot" in (call or ()) else 0
        free, ready = clock, clock + time
        while breaks and (call is None or next_opening(breaks[0][1], free) <= next_opening(place, ready)):
            number, rest = breaks.pop(0)
            calls["breaks"].append({"break": number, "start": next_opening(rest, free)})
            free, ready = calls["breaks"][-1]["start"] + rest["duration"], ready + rest["duration"]
        if call is not None:
            start = next_opening(place, max(ready, free, release))
            calls["visits" if "stop" in call else "reloads"].append(call | {"start": start})
            clock = start + work
    return calls


def next_opening(item, time):
    """The first moment from `time` on that is in one of the item's windows, or `time` if there is none."""
    return next((max(time, opens) for opens, closes in windows(item) if time <= closes + EPSILON), time)


def valid_timings(problem, vehicle, stops, reloads=()):
    """Valid routes for this order of stops, with judgements: one of them has the fewest late stops. Not the cheapest.

    Without breaks, it finds one if there is any.
    """
    for route in timings(problem, vehicle, stops, reloads):
        on_time = all(within(visit["start"], stop) for visit, stop in zip(route["visits"], stops, strict=True))
        if on_time and not (judged := evaluate_route(problem, route)).faults:
            yield route, judged
