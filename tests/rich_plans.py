"""Random plans for rich problems, as JSON documents, made without the search."""

from itertools import islice

import reference


def random_route(rng, problem, vehicle, stops):
    """Some timing of these stops, perhaps with reloads: a valid one if one is found. `None` if a road is missing."""
    depots = [depot for depot in problem["depots"] if depot["id"] in vehicle.get("reload_depots", ())]
    reloads = [(index, rng.choice(depots)) for index in range(1, len(stops)) if depots and rng.random() < 0.4]
    valid = [route for route, _ in islice(reference.valid_timings(problem, vehicle, stops, reloads), 6)]
    return rng.choice(valid or list(islice(reference.timings(problem, vehicle, stops, reloads), 8)) or [None])


def random_routes(rng, problem, attempts=12):
    """Routes that hold together, and serve the pinned stops."""
    stops = {(stop.get("period"), stop["id"]): stop for stop in problem["stops"]}
    partners = {
        (shipment.get("period"), shipment[end]): [
            stops[shipment.get("period"), shipment[key]] for key in ("from", "to")
        ]
        for shipment in problem.get("shipments", ())
        for end in ("from", "to")
    }
    orders, routes = [], []
    for vehicle in problem["vehicles"]:
        if pins := [stop for name in vehicle.get("pinned", ()) for stop in problem["stops"] if stop["id"] == name]:
            timed = reference.valid_timings(problem, vehicle, pins)
            routes.append(min(timed, key=lambda pair: pair[1].late_stops)[0])
            orders.append((vehicle, pins))
    for key in rng.choices(list(stops), k=attempts):
        served, stop = [each for _, order in orders for each in order], stops[key]
        rivals = [each for each in served if "group" in stop and each.get("group") == stop["group"]]
        if any(each is stop for each in served) or any(each.get("period") == key[0] for each in rivals):
            continue
        peers = [index for index, route in enumerate(routes) if route["period"] == key[0]]
        index = rng.choice([*peers, *peers, len(routes)])
        vehicle, order = orders[index] if index < len(routes) else (rng.choice(problem["vehicles"]), [])
        longer, slot = list(order), min(len(vehicle.get("pinned", ())), len(order))
        for added in partners.get(key, [stop]):
            longer.insert(slot := rng.randint(slot, len(longer)), added)
            slot += 1
        route = random_route(rng, problem, vehicle, longer)
        if route and reference.hold_together(problem, [*routes[:index], route, *routes[index + 1 :]]):
            routes[index : index + 1], orders[index : index + 1] = [route], [(vehicle, longer)]
    return routes
