"""What replanning promises, judged from the two plans and the problem alone."""

import random

from attrs import evolve
from mixture_trials import mixture

import routeloom
from routeloom.core import Rules, problem_from_dict, registry_with

SLACK = 1e-5


def names(route):
    return [visit.stop for visit in route.visits]


def departures(rules, route):
    """When the vehicle sets off for each visit, from the stop or the loading before it."""
    terms = rules.fleet[route.vehicle]
    vehicle, reloads = terms.vehicle, {reload.before: reload for reload in route.reloads}
    place, free = None if vehicle.open_start else terms.home, route.start + vehicle.preparation
    for index, visit in enumerate(route.visits):
        if index in reloads:
            place, free = rules.depots[reloads[index].depot], reloads[index].start + vehicle.preparation
        yield free
        stop = rules.problem.stops[rules.positions[route.period][visit.stop]]
        place, free = stop, visit.start + rules.time_at(vehicle, place, stop)


def loadings(route):
    """For each visit, when its trip begins to load."""
    starts = {0: route.start} | {reload.before: reload.start for reload in route.reloads}
    return [starts[max(first for first in starts if first <= index)] for index in range(len(route.visits))]


def past(rules, route, now):
    """All that has begun before `now`, with the stop that the vehicle has set off for."""
    visits = zip(route.visits, departures(rules, route), strict=True)
    return (
        [route.start] * (route.start < now - SLACK),
        [(visit.stop, visit.start) for visit, left in visits if left < now - SLACK],
        [(reload.before, reload.depot, reload.start) for reload in route.reloads if reload.start < now - SLACK],
    )


def assert_the_past_stands(problem, earlier, result, now, period):
    rules = Rules(problem, registry_with())
    assert {n for n, r in enumerate(earlier.routes) if r.period == period and r.start < now} <= set(result.origins)
    for route, origin in zip(result.plan.routes, result.origins, strict=True):
        old = None if origin is None else earlier.routes[origin]
        if route.period != period:
            assert route == old
            continue
        assert past(rules, route, now) == (past(rules, old, now) if old else ([], [], []))
        assert {rest for rest in old.breaks if rest.start < now} <= set(route.breaks) if old else True
        aboard = dict(zip(names(old), loadings(old), strict=True)) if old else {}
        for name, loading in zip(names(route), loadings(route), strict=True):
            if rules.loads[rules.positions[period][name]].any() and min(loading, aboard.get(name, now)) < now - SLACK:
                assert aboard.get(name) == loading, name


def route_of(plan, origins=None):
    """Each stop's route, by its position in the earlier plan."""
    numbers = range(len(plan.routes)) if origins is None else origins
    return {(r.period, name): n for n, r in zip(numbers, plan.routes, strict=True) for name in names(r)}


def try_a_day(seed, recipe="default", iterations=60, **features):
    """Plan a random mixture without some of its orders. Twice, add some and plan again in a random way."""
    rng, whole = random.Random(seed), problem_from_dict(mixture(seed, **features))
    tied = {name for shipment in whole.shipments for name in (shipment.from_, shipment.to)}
    tied |= {name for vehicle in whole.vehicles for name in vehicle.pinned}
    rules = Rules(whole, registry_with())
    stops = [evolve(stop, location=rules.row(stop)) if whole.matrices else stop for stop in whole.stops]
    waves = [0 if stop.id in tied else rng.choice((0, 0, 0, 0, 1, 2)) for stop in stops]
    first, *later = (evolve(whole, stops=[s for s, n in zip(stops, waves, strict=True) if n <= k]) for k in range(3))
    plan, results = routeloom.solve(first, iterations=60, threads=1), []
    for problem in later:
        if plan.routes:
            results.append(try_replanning(rng, problem, plan, recipe=recipe, iterations=iterations))
            plan = results[-1].plan
    return results


def try_replanning(rng, problem, earlier, **options):
    planned, route = route_of(earlier), rng.choice(earlier.routes)
    keeping = rng.choice(({}, {"keep_routes": True}, {"move_cost": rng.choice((1, 50))}))
    if rng.random() < 0.7:
        keeping |= {"now": round(rng.uniform(max(route.start - 20, 0), route.end + 20), 1), "today": route.period}
    if rng.random() < 0.4:
        keeping["locked_routes"] = [rng.randrange(len(earlier.routes))]
    if rng.random() < 0.4:
        keeping["locked_stops"] = rng.sample(list(planned), min(2, len(planned)))
    result = routeloom.replan(problem, earlier, threads=1, **options, **keeping)
    assert routeloom.check(problem, result.plan).broken == ()
    found = route_of(result.plan, result.origins)
    for stop in planned if keeping.get("keep_routes") else keeping.get("locked_stops", ()):
        assert found.get(stop) == planned[stop], stop
    for number in keeping.get("locked_routes", ()):
        old, new = earlier.routes[number], result.plan.routes[result.origins.index(number)]
        assert names(new) == names(old)
        assert [(r.before, r.depot) for r in new.reloads] == [(r.before, r.depot) for r in old.reloads]
    if "now" in keeping:
        assert_the_past_stands(problem, earlier, result, keeping["now"], route.period)
    return result
