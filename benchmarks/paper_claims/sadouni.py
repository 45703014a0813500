"""Sadouni's Table 1: twelve problems with a mixed fleet, with hard windows and with delays squared and cubed."""

from collections.abc import Iterator
from statistics import mean

from attrs import evolve

import routeloom
from routeloom import Problem

from .findings import Finding, Result, Setup
from .problems import mixed_fleet_problem
from .runs import run, warm_up

TITLE, RECIPES, SEEDS = "Sadouni", ("tabu-paper", "tabu"), 1
ITERATIONS = 100
# The exponent -1 stands for hard windows.
HARD, EXPONENTS = -1, (-1, 2, 3)
# The costs for each exponent, and that of Liu and Shen's heuristic. They leave out service times, which are constant.
TABLE_1 = {
    "R101": (5060, 6169, 7169, 5061),
    "R102": (5027, 7046, 5046, 5013),
    "R103": (4770, 5852, 6852, 4772),
    "R104": (4455, 6528, 7528, 4455),
    "C101": (9273, 9947, 9947, 9272),
    "C102": (8431, 8902, 8702, 8433),
    "C103": (8030, 8703, 8803, 8033),
    "C104": (7484, 8416, 9416, 7384),
    "RC101": (5813, 5957, 7957, 5687),
    "RC102": (5702, 5971, 7671, 5649),
    "RC103": (5504, 5991, 6491, 5419),
    "RC104": (5189, 5603, 7303, 5318),
}


def with_delays(problem: Problem, exponent: int) -> Problem:
    """The problem with each window's close, and the depot's, made soft. A delay costs its length to that power."""
    if exponent == HARD:
        return problem
    (depot,) = problem.depots
    stops = [
        evolve(stop, window=(stop.window[0], None), soft_window=(None, stop.window[1]), late_cost=1)
        for stop in problem.stops
    ]
    return evolve(
        problem,
        depots=[evolve(depot, window=(depot.window[0], None))],
        stops=stops,
        vehicles=[evolve(vehicle, soft_end=depot.window[1], late_cost=1) for vehicle in problem.vehicles],
        late_penalty={"name": "power", "exponent": exponent},
    )


def _problem(setup: Setup, name: str) -> Problem:
    if setup.data is None:
        return mixed_fleet_problem(int(name[-1]), name[:-3], share_with_windows=(5 - int(name[-1])) / 4)
    return routeloom.read(setup.data / "cases" / "liu-shen" / f"liu-shen-{name}.json")


def _measure(setup: Setup, problem: Problem, recipe: str) -> tuple[float, float]:
    """The mean cost as the paper counts it, and the mean seconds."""
    runs = [run(problem, recipe, ITERATIONS, seed) for seed in setup.seeds]
    if any(plan.status != "complete" for plan, _ in runs):
        raise RuntimeError(f"{recipe} leaves out a stop of {problem.name}")
    service = sum(stop.service for stop in problem.stops)
    return mean(plan.cost - service for plan, _ in runs), mean(each.seconds for each in runs)


def _listed(values: list[float] | tuple[float, ...], form: str) -> str:
    return " / ".join(format(value, form) for value in values)


def findings(setup: Setup) -> Iterator[Finding]:
    warm_up(with_delays(mixed_fleet_problem(0, "R", stops=10), 2), *RECIPES)
    costs: dict[str, list[list[float]]] = {recipe: [] for recipe in RECIPES}
    seconds: dict[str, list[tuple[float, ...]]] = {recipe: [] for recipe in RECIPES}
    for name, (*published, liu_shen) in TABLE_1.items():
        problem, results = _problem(setup, name), []
        # Delays take several times longer to price, so by default only each family's first problem has them.
        exponents = EXPONENTS if setup.thorough or name.endswith("1") else (HARD,)
        powers, published = " / ".join(map(str, exponents)), published[: len(exponents)]
        for recipe in RECIPES:
            found, taken = zip(*(_measure(setup, with_delays(problem, p), recipe) for p in exponents), strict=True)
            costs[recipe].append(list(found))
            seconds[recipe].append(taken)
            results.append(Result(_listed(found, ",.0f")))
        if setup.data is None:
            yield Finding(f"Generated like {name}: p = {powers}", "other data", results)
        else:
            yield Finding(f"{name}: p = {powers}", f"{_listed(published, ',')}; Liu and Shen {liu_shen:,}", results)
    table = [list(row) for row in TABLE_1.values()]
    if setup.data is not None:
        paper = _change([row[0] for row in table], [row[3] for row in table])
        changes = [_change([row[0] for row in costs[recipe]], [row[3] for row in table]) for recipe in RECIPES]
        results = [Result(f"{change:+.1f}%", change <= paper) for change in changes]
        yield Finding("With hard windows, about as good as Liu and Shen's heuristic", f"{paper:+.1f}%", results)
    delayed = [index for index, row in enumerate(costs[RECIPES[0]]) if len(row) > 1]
    published, *ours = (_rises([rows[index] for index in delayed]) for rows in (table, *costs.values()))
    # No verdict: soft windows admit every plan that hard ones do, so any rise is a failing of the search.
    results = [Result(_listed(rises, "+z.1f") + "%") for rises in ours]
    yield Finding(
        "The cost with p = 2 and p = 3, over that with hard windows", _listed(published, "+.1f") + "%", results
    )
    times = [[mean(seconds[recipe][index][p] for index in delayed) for p in range(3)] for recipe in RECIPES]
    yield Finding("Seconds a run: p = -1 / 2 / 3", "not given", [Result(_listed(own, ".1f")) for own in times])


def _change(costs: list[float], references: list[float]) -> float:
    return mean(100 * (cost / reference - 1) for cost, reference in zip(costs, references, strict=True))


def _rises(rows: list[list[float]]) -> list[float]:
    """By how many percent p = 2 and p = 3 cost more than hard windows, on average."""
    return [_change([row[column] for row in rows], [row[0] for row in rows]) for column in (1, 2)]
