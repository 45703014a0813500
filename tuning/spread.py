"""One problem on a cluster: its periods go to different workers, and spare workers try other seeds."""

import pickle
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from attrs import evolve

from ..core import InputError, Itinerary, Plan, PluginError, Problem, Rules, build_plan, prepare
from ..core.search.recipe import RecipeSource
from .common import check_numbers, warn
from .executors.choosing import cluster_executor
from .executors.cluster import ClusterExecutor
from .executors.needs import Needs, components_in, load_recipes
from .runs import Job, Outcome

Periods = list[str | None]


def solve_on_cluster(
    problem: Problem,
    recipe: RecipeSource = "default",
    *,
    cluster: str,
    settings: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    workers: int | None = None,
    start: Plan | Sequence[Itinerary] | None = None,
    plugins: Iterable[object] = (),
) -> Plan:
    """As `solve`, with one run on each core of the Dask cluster at the address `cluster`, or on `workers` of them.

    Each run has the whole time limit. The plan joins the best result for each period.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"expected a Problem, not a {type(problem).__name__}; routeloom.read makes one.")
    check_numbers(time_limit=time_limit or None, iterations=iterations or None, seed=seed, workers=workers)
    (chosen,), registry = load_recipes([recipe], plugins, settings)
    rules = Rules(prepare(problem, registry), registry)
    problem, earlier = rules.problem, _itineraries(start.routes) if isinstance(start, Plan) else list(start or ())
    if time_limit is None and iterations is None:
        time_limit = chosen.stopping.time_limit(len(problem.stops))
    with cluster_executor(workers, cluster, registry, Needs.of(components_in(chosen), [problem], registry)) as executor:
        bundles = _bundles(problem, executor.slots)
        parts = [_part(problem, periods) for periods in bundles]
        packed = [pickle.dumps(part) for part in parts]
        for number in range(executor.slots):
            repeat, index = divmod(number, len(parts))
            share = len(parts[index].stops) / len(problem.stops) if problem.stops else 1
            steps = None if iterations is None else round(iterations * share)
            routes = tuple(route for route in earlier if len(parts) == 1 or route.period in bundles[index])
            job = Job(packed[index], chosen.as_dict(), seed + repeat, time_limit, steps, routes, for_plan=True)
            executor.start((index, job.seed), job)
        outcomes, interrupted = _gather(executor)
    plans = [_best([outcomes[tag] for tag in sorted(outcomes) if tag[0] == index]) for index in range(len(parts))]
    runs = [plan.run for plan in plans if plan.run is not None]
    spread = [{"periods": periods, "seed": run.seed, **run.notes} for periods, run in zip(bundles, runs, strict=True)]
    run = evolve(
        runs[0],
        seed=seed,
        seconds=max(outcome.seconds for outcome in outcomes.values()),
        iterations=sum(outcome.iterations for outcome in outcomes.values()),
        threads=len(outcomes),
        ended="interrupted" if interrupted else runs[0].ended,
        notes={**(runs[0].notes if len(runs) == 1 else {}), "cluster": spread},
        history=runs[0].history if len(runs) == 1 else (),
    )
    routes_found = sorted(
        (route for plan in plans for route in plan.routes), key=lambda r: problem.periods.index(r.period)
    )
    return build_plan(rules, _itineraries(routes_found), run=run)


def _bundles(problem: Problem, count: int) -> list[Periods]:
    """The periods in at most `count` groups with about as many stops each, the largest first."""
    sizes = Counter(stop.period for stop in problem.stops)
    bundles: list[Periods] = [[] for _ in range(min(count, len(problem.periods)))]
    for period in sorted(problem.periods, key=lambda period: -sizes[period]):
        min(bundles, key=lambda bundle: sum(sizes[member] for member in bundle)).append(period)
    return bundles


def _part(problem: Problem, periods: Periods) -> Problem:
    if len(periods) == len(problem.periods):
        return problem

    def pinned(place: Any, row: int) -> Any:
        return evolve(place, location=row) if problem.matrices and place.location is None else place

    numbered = enumerate(problem.stops, len(problem.depots))
    return evolve(
        problem,
        depots=tuple(pinned(depot, row) for row, depot in enumerate(problem.depots)),
        stops=tuple(pinned(stop, row) for row, stop in numbered if stop.period in periods),
    )


def _gather(executor: ClusterExecutor) -> tuple[dict[tuple[int, int], Outcome], bool]:
    """Every outcome, and whether Ctrl-C cut the runs short. The second Ctrl-C raises as usual."""
    outcomes: dict[tuple[int, int], Outcome] = {}
    interrupted = False
    while executor.running:
        try:
            outcomes.update(executor.finished())
        except KeyboardInterrupt:
            if interrupted:
                raise
            interrupted = True
            executor.stop_runs()
    return outcomes, interrupted


def _best(outcomes: Sequence[Outcome]) -> Plan:
    best = min(outcomes, key=lambda outcome: (outcome.plan is None, outcome.missing, outcome.cost))
    if best.plan is None:
        raise InputError(str(best.error)) if best.refused else PluginError(f"a run on the cluster failed: {best.error}")
    for error in dict.fromkeys(outcome.error for outcome in outcomes if outcome.error):
        warn(f"a run on the cluster failed, and the others were used: {error}")
    return best.plan


def _itineraries(routes: Iterable[Any]) -> list[Itinerary]:
    return [
        Itinerary(
            route.vehicle,
            tuple(visit.stop for visit in route.visits),
            route.period,
            route.start,
            tuple(visit.start for visit in route.visits),
        )
        for route in routes
    ]
