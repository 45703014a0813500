"""Small problems and solutions written by hand, with stops called by their ids."""

import warnings

from generators import FEATURES, random_problem

from routeloom.core import InputError, load, problem_from_dict, set_fines
from routeloom.testing import context_for
from routeloom.testing.solutions import routes_of


def sketch(stops, vehicles=({"id": "van", "count": "unlimited"},), depots=({"id": "depot", "x": 0, "y": 0},), **rest):
    """The context of a problem whose `stops` map an id to x, y and perhaps a dict of more keys."""
    rows = [{"id": name, "x": x, "y": y, **(more[0] if more else {})} for name, (x, y, *more) in stops.items()]
    return context_for(problem_from_dict({"depots": list(depots), "vehicles": list(vehicles), "stops": rows, **rest}))


def number(context, name):
    return [stop.id for stop in context.model.stops].index(name)


def holding(context, *routes, fines=1e12):
    """A solution of routes written as "vehicle: a b c", or without a vehicle for the first."""
    solution, vehicles, pairs = context.solution(), [vehicle.id for vehicle in context.model.problem.vehicles], []
    for route in routes:
        vehicle, _, stops = route.rpartition(": ")
        pairs.append((vehicles.index(vehicle or vehicles[0]), [number(context, name) for name in stops.split()]))
    load(solution, pairs)
    set_fines(solution, fines)
    return solution


def written(solution, either_way=False):
    """The routes as `holding` takes them, sorted. With `either_way`, each in the direction that sorts first."""
    model, routes = solution.model, []
    for vehicle, stops in routes_of(solution):
        names = [model.stops[stop].id for stop in stops]
        prefix = f"{model.problem.vehicles[vehicle].id}: " if model.vehicle_count > 1 else ""
        routes.append(prefix + " ".join(min(names, names[::-1]) if either_way else names))
    return sorted(routes)


def part(context, kind, name, **parameters):
    return context.bind(context.registry.build(kind, {"name": name, **parameters}))


def mixtures(stops):
    """A context for each feature, in a random problem that mixes it with others."""
    contexts = []
    for seed, feature in enumerate(FEATURES):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                contexts.append(context_for(problem_from_dict(random_problem(seed, stops, include=[feature])), seed))
            except InputError:
                continue
    assert len(contexts) > len(FEATURES) / 2
    return contexts
