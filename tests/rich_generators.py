"""Lays the keys and rules of rich routes over a random problem. `generators.random_problem` calls it."""

import reference

RICH_FEATURES = (
    *("pickups", "several_windows", "releases", "setups", "allowed_vehicles", "groups", "priorities", "shipments"),
    *("reloads", "breaks", "max_stops", "max_driving", "driving_costs", "overtime", "open_starts", "pins"),
    *("deliveries_first", "apart", "load_distance", "longest_route", "vehicle_types", "strict_breaks"),
)
# What the shared checker does not know: times by vehicle type, and a break's `windows`, `required` and `max_load`.
BEYOND_THE_CHECKER = ("tariff", "vehicle_types", "strict_breaks")
GOODS = ("food", "bleach", "paint")


def enrich(mixture, problem):
    for vehicle in problem["vehicles"]:
        enrich_vehicle(mixture, vehicle)
    for stop in problem["stops"]:
        enrich_stop(mixture, problem, stop)
    link_stops(mixture, problem)
    add_rules(mixture, problem)
    if mixture.has("pins"):
        pin(mixture, problem)
    return problem


def some_windows(mixture, earliest, width):
    windows, clock = [], earliest
    for _ in range(mixture.rng.randint(2, 3)):
        windows.append([clock, clock + mixture.number(0, width)])
        clock = windows[-1][1] + mixture.number(5, mixture.horizon / 5)
    return windows


def enrich_vehicle(mixture, vehicle):
    rng, number, horizon, depots = mixture.rng, mixture.number, mixture.horizon, mixture.depot_ids
    if mixture.has("reloads", 0.8):
        vehicle["reload_depots"] = rng.sample(depots, rng.randint(1, len(depots)))
        vehicle |= rng.choice(({}, {"max_reloads": 1}, {"max_reloads": 2}))
        # Few and small vehicles make a reload worth its while.
        if "capacity" in vehicle and rng.random() < 0.7:
            vehicle.update(capacity=mixture.load(10, 20 + 4 * len(mixture.products)), count=rng.randint(1, 2))
    if mixture.has("breaks", 0.8) or mixture.has("strict_breaks", 0.8):
        openings = sorted(number(0.1 * horizon, 0.6 * horizon) for _ in range(rng.choice((1, 1, 2))))
        vehicle["breaks"] = [{"window": [at, at + number(0, 60)], "duration": number(5, 30)} for at in openings]
    for rest in vehicle.get("breaks", ()):
        if mixture.has("strict_breaks", 0.4):
            rest["windows"] = some_windows(mixture, rest.pop("window")[0], 25)
        if mixture.has("strict_breaks", 0.5):
            rest["required"] = True
        if mixture.has("strict_breaks", 0.4):
            rest["max_load"] = mixture.load(0, 20)
    options = (
        ("max_stops", 0.8, {"max_stops": rng.randint(1, 3 + mixture.size // 5)}),
        ("max_driving", 0.8, {"max_driving": number(50, 170)}),
        ("driving_costs", 0.8, {"driving_cost": rng.choice((0.2, 1, 2))}),
        ("overtime", 0.8, {"overtime_after": number(30, 0.6 * horizon), "overtime_cost": rng.choice((0.5, 1, 3))}),
        ("open_starts", 0.6, {"open_start": True}),
        ("vehicle_types", 0.7, {"type": rng.choice(("bike", "lorry"))}),
    )
    for feature, chance, keys in options:
        if mixture.has(feature, chance):
            vehicle |= keys


def enrich_stop(mixture, problem, stop):
    rng, number, vehicles = mixture.rng, mixture.number, problem["vehicles"]
    if mixture.has("pickups", 0.5) or mixture.has("deliveries_first", 0.35):
        stop["pickup"] = mixture.load(1, 10)
        if rng.random() < 0.6:
            stop.pop("demand", None)
            stop.pop("orders", None)
    if mixture.has("several_windows", 0.6):
        stop.pop("window", None)
        stop["windows"] = some_windows(mixture, number(0, 0.4 * mixture.horizon), 45)
    if mixture.has("releases", 0.4):
        stop["release"] = number(0, 0.4 * mixture.horizon)
    if mixture.has("setups", 0.7):
        stop["setup"] = number(1, 12)
        neighbour = rng.choice(problem["depots"] + problem["stops"])
        if rng.random() < 0.5:
            stop |= {key: neighbour[key] for key in ("x", "y", "lat", "lon", "location") if key in neighbour}
    types = sorted({vehicle["type"] for vehicle in vehicles if "type" in vehicle})
    for key in ("service_by_type", "setup_by_type"):
        if types and mixture.has("vehicle_types", 0.5):
            stop[key] = {rng.choice(types): number(0, 20)}
    if mixture.has("allowed_vehicles", 0.4):
        stop["vehicles"] = [vehicle["id"] for vehicle in rng.sample(vehicles, rng.randint(1, len(vehicles)))]
    if mixture.has("priorities", 0.4):
        stop["priority"] = rng.choice((1, 1, 2, 10))
    if mixture.has("apart", 0.7):
        stop["data"] = {"goods": rng.choice(GOODS)}


def link_stops(mixture, problem):
    """Make shipments and groups of stops that share a period."""
    rng, periods = mixture.rng, {}
    for stop in rng.sample(problem["stops"], len(problem["stops"])):
        periods.setdefault(stop.get("period"), []).append(stop)
    for period, free in periods.items():
        while len(free) >= 2:
            pair, name = (free.pop(), free.pop()), f"link{len(free)}"
            if mixture.has("shipments", 0.6):
                first, second = sorted(pair, key=lambda stop: reference.windows(stop)[-1][1])
                shipment = {"id": name, "from": first["id"], "to": second["id"], "load": mixture.load(1, 10)}
                problem.setdefault("shipments", []).append(shipment | ({"period": period} if period else {}))
                for stop in pair if rng.random() < 0.6 else ():
                    stop.pop("demand", None)
            elif mixture.has("groups", 0.6):
                for stop in (*pair, *([free.pop()] if free and rng.random() < 0.3 else [])):
                    stop["group"] = name


def add_rules(mixture, problem):
    rng = mixture.rng
    pairs = [["food", "bleach"], ["food", "paint"]][: rng.randint(1, 2)]
    measure = rng.choice(("duration", "distance", "stops"))
    balance = {"name": "longest-route", "of": measure, "cost": rng.choice((0.5, 2)) * (20 if measure == "stops" else 1)}
    options = (
        ("deliveries_first", "route_rules", {"name": "deliveries-first", "lone_pickups": rng.random() < 0.6}),
        ("apart", "route_rules", {"name": "apart", "key": "goods", "pairs": pairs}),
        ("load_distance", "route_rules", {"name": "load-distance", "cost": rng.choice((0.02, 0.15))}),
        ("longest_route", "plan_rules", balance),
    )
    for feature, key, rule in options:
        if mixture.has(feature):
            problem.setdefault(key, []).append(rule)


def pin(mixture, problem):
    """Pin stops that make a valid route by themselves, beside the routes of those pinned before."""
    rng, routes = mixture.rng, []
    free = [stop for stop in problem["stops"] if "group" not in stop]
    for vehicle in rng.sample(problem["vehicles"], rng.randint(1, len(problem["vehicles"]))):
        for _ in range(12 if free else 0):
            period = rng.choice(free).get("period")
            peers = [stop for stop in free if stop.get("period") == period]
            order = rng.sample(peers, min(len(peers), rng.randint(1, 3)))
            timed = (route for route, _ in reference.valid_timings(problem, vehicle, order))
            if route := next((route for route in timed if reference.hold_together(problem, [*routes, route])), None):
                routes.append(route)
                free = [stop for stop in free if not any(stop is other for other in order)]
                for stop in order if period else ():
                    name_uniquely(problem, stop, route)
                vehicle.update(count=1, pinned=[stop["id"] for stop in order])
                break


def name_uniquely(problem, stop, route):
    """A pinned stop's id may stand in only one period."""
    old, stop["id"] = stop["id"], f"{stop['id']}-{stop['period']}"
    own = [shipment for shipment in problem.get("shipments", ()) if shipment["period"] == stop["period"]]
    for holder in (*own, *route["visits"]):
        holder |= {key: stop["id"] for key in ("from", "to", "stop") if holder.get(key) == old}
