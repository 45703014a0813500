"""Seeded random problems, as JSON documents, that mix every feature. Some cannot be served in full."""

import math
import random

from rich_generators import RICH_FEATURES, enrich

FEATURES = (
    *("geographic", "metric", "rounding", "matrices", "missing_roads", "profiles", "locations"),
    *("capacity", "dimensions", "products", "stock", "skills", "optional", "periods"),
    *("windows", "soft_windows", "shapes", "late_cap", "no_waiting", "service"),
    *("depots", "depot_windows", "end_depots", "open_routes"),
    *("fixed_costs", "time_costs", "speeds", "shifts", "fixed_starts", "preparation", "soft_ends"),
    *("max_duration", "max_distance", "unlimited", "tariff"),
)
COMMON = ("capacity", "windows", "soft_windows", "service", "fixed_costs")
NEEDS = {
    "missing_roads": "matrices",
    "profiles": "matrices",
    "locations": "matrices",
    "dimensions": "capacity",
    "stock": "products",
    "shapes": "soft_windows",
    "late_cap": "soft_windows",
    "end_depots": "depots",
}
SKILLS = ("cold", "crane")
PRODUCTS = ("milk", "flour", "soap")
SIDE = 50


def random_problem(seed, stops=None, linear=False, include=(), exclude=(), share=None, rich=False):
    """A problem with `stops` stops (4 to 8 by default), the same for the same arguments.

    Each of `FEATURES` is present with probability `share` (drawn if not given), always if in `include`, and never
    if in `exclude`. With `linear`, penalties are linear or convex piecewise and there is no tariff.
    `RICH_FEATURES` are drawn in the same way if `rich`, and else present only if in `include`. They are laid over
    the problem that the seed gives without them.
    """
    assert set(include) | set(exclude) <= {*FEATURES, *RICH_FEATURES}
    rng = random.Random(seed)
    share = rng.choice((0.15, 0.3, 0.3, 0.5)) if share is None else share
    features = {name for name in FEATURES if rng.random() < (2 * share if name in COMMON else share)} | set(include)
    features -= {*exclude, *(["tariff"] if linear else [])}
    features = {name for name in features if NEEDS.get(name) not in exclude}
    features |= {NEEDS[name] for name in features if name in NEEDS}
    size = rng.randint(4, 8) if stops is None else stops
    drawn = {name for name in RICH_FEATURES if random.Random(f"{seed} {name}").random() < share} if rich else set()
    mixture = Mixture(rng, features | (drawn - set(exclude)), size, linear)
    problem = {"name": f"mixture-{seed}", **mixture.problem()}
    return enrich(mixture, problem) if mixture.features & set(RICH_FEATURES) else problem


class Mixture:
    def __init__(self, rng, features, size, linear):
        self.rng, self.features, self.size, self.linear = rng, features, size, linear
        # Whole numbers make ties and limits that are met exactly; fractions make rounding errors.
        self.decimals = rng.choice((0, 0, 1, 3))
        self.horizon = rng.choice((200, 300, 500))
        self.dimensions = rng.randint(2, 3) if "dimensions" in features else 1
        self.products = PRODUCTS[: rng.randint(1, 3)] if "products" in features else ()
        self.depot_ids = [f"d{index}" for index in range(rng.randint(2, 3) if "depots" in features else 1)]
        self.located = "matrices" not in features or "profiles" in features or rng.random() < 0.5

    def has(self, feature, chance=1.0):
        return feature in self.features and self.rng.random() < chance

    def number(self, low, high):
        return round(self.rng.uniform(low, high), self.decimals)

    def load(self, low, high):
        amounts = [self.number(low, high) for _ in range(self.dimensions)]
        return amounts if self.dimensions > 1 else amounts[0]

    def window(self, opens, closes):
        return self.rng.choice(([opens, closes], [opens, closes], [opens, closes], [None, closes], [opens, None]))

    def problem(self):
        rng = self.rng
        problem = {
            "depots": [self.depot(name) for name in self.depot_ids],
            "vehicles": [self.vehicle(f"v{index}") for index in range(rng.randint(1, 3))],
            "stops": [self.stop(f"s{index}") for index in range(self.size)],
        }
        if self.has("periods"):
            counts = dict.fromkeys(("mon", "tue", "wed")[: rng.randint(2, 3)], 0)
            for stop in problem["stops"]:
                period = rng.choice(list(counts))
                stop.update(period=period, id=f"s{counts[period]}")
                counts[period] += 1
        if self.products:
            problem["products"] = [{"id": name, "size": self.load(0.6, 2)} for name in self.products]
        if self.has("no_waiting"):
            problem["waiting"] = False
        if self.has("shapes"):
            problem.update(early_penalty=self.shape(), late_penalty=self.shape())
        if self.has("late_cap"):
            problem["max_late_stops"] = rng.randint(0, 1 + self.size // 6)
        if self.has("tariff"):
            prices = sorted(self.number(0, 80) for _ in range(3))
            tariff = {"name": "tariff", "breaks": [self.number(30, 70), self.number(80, 140)], "prices": prices}
            problem["route_rules"] = [tariff | rng.choice(({}, {"vehicles": ["v0"]}))]
        if self.located:
            problem |= self.metric()
        if self.has("matrices"):
            problem["matrices"] = self.matrices(problem)
        return problem

    def place(self, name):
        if not self.located:
            return {"id": name}
        x, y = self.number(0, SIDE), self.number(0, SIDE)
        if self.has("geographic"):
            return {"id": name, "lat": round(47 + y / 111, 5), "lon": round(2 + x / 76, 5)}
        return {"id": name, "x": x, "y": y}

    def depot(self, name):
        depot = self.place(name)
        if self.has("depot_windows", 0.8):
            depot["window"] = self.window(
                self.number(0, 0.3 * self.horizon), self.number(0.8 * self.horizon, 1.5 * self.horizon)
            )
        if self.has("stock", 0.8):
            plenty = 2.5 * self.size / len(self.depot_ids)
            held = [product for product in self.products if self.rng.random() < 0.9]
            depot["stock"] = {product: round(plenty * self.rng.uniform(0.4, 1.5)) for product in held}
        return depot

    def stop(self, name):
        rng, stop = self.rng, self.place(name)
        if self.has("capacity", 0.95):
            stop["demand"] = self.load(1, 10) if rng.random() < 0.98 else self.load(40, 90)
        if self.has("products", 0.85):
            ordered = rng.sample(self.products, rng.randint(1, len(self.products)))
            stop["orders"] = {product: rng.randint(1, 4) for product in ordered}
        if self.has("service", 0.8):
            stop["service"] = self.number(0, 15)
        middle, reach = self.number(20, 0.75 * self.horizon), self.number(0, 20)
        if self.has("windows", 0.75):
            stop["window"] = self.window(
                max(0, middle - reach - self.number(1, 60)), middle + reach + self.number(1, 60)
            )
        if self.has("soft_windows", 0.8):
            stop["soft_window"] = self.window(middle - reach, middle + reach)
            stop.update(early_cost=rng.choice((0, 0.2, 1, 2)), late_cost=rng.choice((0, 0.5, 1, 3, 10)))
        if self.has("skills", 0.3):
            stop["skills"] = rng.sample(SKILLS, rng.choice((1, 1, 2)))
        if self.has("optional", 0.4):
            stop["skip_cost"] = self.number(0, 80)
        return stop

    def vehicle(self, name):
        rng = self.rng
        vehicle = {
            "id": name,
            "count": "unlimited" if self.has("unlimited", 0.6) else rng.randint(1, 2 + self.size // 5),
        }
        options = (
            ("depots", 1.0, "depot", rng.choice(self.depot_ids)),
            ("end_depots", 0.6, "end_depot", rng.choice(self.depot_ids)),
            ("open_routes", 0.6, "open_route", True),
            ("capacity", 0.9, "capacity", self.load(12, 40 + 8 * len(self.products))),
            ("fixed_costs", 0.9, "fixed_cost", self.number(0, 80)),
            ("fixed_costs", 0.6, "distance_cost", rng.choice((0, 0.5, 1.25, 2))),
            ("time_costs", 0.8, "time_cost", rng.choice((0.1, 0.5, 1))),
            ("speeds", 0.8, "speed", rng.choice((0.7, 1.5, 2))),
            (
                "shifts",
                0.7,
                "shift",
                self.window(self.number(0, 60), self.number(0.6 * self.horizon, 1.3 * self.horizon)),
            ),
            ("fixed_starts", 0.7, "fixed_start", True),
            ("preparation", 0.8, "preparation", self.number(1, 15)),
            ("max_duration", 0.8, "max_duration", self.number(70, self.horizon)),
            ("max_distance", 0.8, "max_distance", self.number(60, 180)),
            ("soft_ends", 0.8, "soft_end", self.number(50, 0.6 * self.horizon)),
            ("skills", 0.8, "skills", rng.sample(SKILLS, rng.randint(1, 2))),
        )
        vehicle |= {key: value for feature, chance, key, value in options if self.has(feature, chance)}
        if "soft_end" in vehicle:
            vehicle["late_cost"] = rng.choice((0.3, 1, 4))
        if vehicle.get("open_route"):
            vehicle.pop("end_depot", None)
        if self.located and self.has("geographic"):
            vehicle["speed"] = 60 * vehicle.get("speed", 1)
        return vehicle

    def shape(self):
        breaks = [self.number(2, 10), self.number(12, 30)]
        shapes = ["linear", {"name": "piecewise", "breaks": breaks, "slopes": [self.rng.choice((0, 0.5)), 1, 3]}]
        if not self.linear:
            shapes += ["step", {"name": "piecewise", "breaks": breaks, "slopes": [2, 0.25, 1]}]
            shapes += [{"name": "power", "exponent": self.rng.choice((0.5, 1.5, 2, 2, 3))}]
        return self.rng.choice(shapes)

    def metric(self):
        keys = {}
        if self.has("metric"):
            planar = self.rng.choice(("manhattan", {"name": "minkowski", "p": 1.5}))
            keys["metric"] = {"name": "haversine", "detour": 1.3} if self.has("geographic") else planar
        if self.has("rounding"):
            keys["rounding"] = self.rng.choice(("nearest", "dimacs"))
        return keys

    def matrices(self, problem):
        rng, places = self.rng, problem["depots"] + problem["stops"]
        rows = len(places)
        if self.has("locations"):
            rows = max(2, rows - 2)
            for place in places:
                place["location"] = rng.randrange(rows)
        points = [(rng.uniform(0, SIDE), rng.uniform(0, SIDE)) for _ in range(rows)]
        names = ["default"]
        if self.has("profiles"):
            # The first vehicle drives by a profile of its own; without a default one, the others use the metric.
            names = rng.choice((["default", "truck"], ["truck"]))
            problem["vehicles"][0]["profile"] = "truck"
        kinds = (["distance"], ["duration"], ["distance", "duration"])
        return {name: {kind: self.matrix(points) for kind in rng.choice(kinds)} for name in names}

    def matrix(self, points):
        """Asymmetric, and with a wide spread far from the triangle inequality."""
        spread, gaps = self.rng.choice((0.1, 0.3, 0.9)), self.rng.choice((0.05, 0.15, 0.4))

        def cell(a, b):
            if a is b:
                return 0
            if self.has("missing_roads", gaps):
                return None
            return round(math.dist(a, b) * self.rng.uniform(1 - spread, 1 + spread), self.decimals)

        return [[cell(a, b) for b in points] for a in points]
