"""The genetic algorithm as a whole."""

import csv
import threading

import pytest
from attrs import frozen

import routeloom
from routeloom.core import Depot, InputError, Ints, Problem, Solution, Stop, Vehicle, load_recipe, registry_with
from routeloom.plugins.ga import Crossover
from routeloom.testing import context_for, sample_problems

PROBLEM = sample_problems(25)[0]
DEPOTS = (Depot("depot", x=0, y=0),)


def cost(iterations, problem=PROBLEM, threads=1, **parameters):
    recipe = {"algorithm": {"name": "ga", "population": 20, **parameters}}
    return routeloom.solve(problem, recipe, iterations=iterations, threads=threads).cost


def launched(context, iterations, algorithm, starts=()):
    built = load_recipe({"algorithm": algorithm}, context.registry).algorithm
    return context.launch(built, starts, context.budget.steps(iterations))


@pytest.mark.parametrize(
    ("parameters", "culprit", "encoding"),
    [
        ({"crossover": "vehicle-wise"}, 'crossover "vehicle-wise"', "permutation"),
        ({"mutation": "vehicle-swap"}, 'mutation "vehicle-swap"', "permutation"),
        ({"mutation": {"name": "one-of", "options": ["exchange", "vehicle-swap"]}}, '"vehicle-swap"', "permutation"),
    ],
)
def test_an_operator_and_an_encoding_that_do_not_fit_are_both_named(parameters, culprit, encoding):
    with pytest.raises(InputError, match=f'{culprit} cannot work on the encoding "{encoding}"; it needs "tours"'):
        load_recipe({"algorithm": {"name": "ga", **parameters}}, registry_with())


def test_the_encodings_of_other_algorithms_are_refused():
    for name in registry_with().components["encoding"].keys() - {"tours", "permutation"}:
        with pytest.raises(InputError, match=f'"order" cannot work on the encoding "{name}"'):
            load_recipe({"algorithm": {"name": "ga", "encoding": name}}, registry_with())


@pytest.mark.parametrize("survival", ["best", "generational", "diverse"])
def test_generations_improve_on_the_first_population(survival):
    assert cost(60, survival=survival) < 0.85 * cost(1, survival=survival)


def test_it_starts_again_after_its_generations():
    plan = routeloom.solve(PROBLEM, "ga-edge", settings={"algorithm.generations": 4}, iterations=13, threads=1)
    assert (plan.run.iterations, plan.run.notes["restarts"]) == (13, 3)


def test_it_starts_again_once_it_has_converged():
    assert routeloom.solve(sample_problems()[6], "ga-fleet", iterations=5, threads=1).run.notes["restarts"] == 4


@pytest.mark.parametrize("improver", [{"improver": "descent"}, {"improver": "lns", "effort_per_stop": 5}])
def test_an_improver_improves_and_repeats_on_threads(improver):
    first, second = (cost(1, threads=2, population=6, **improver) for _ in range(2))
    assert first == second < 0.7 * cost(1, population=6)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("routeloom")]


def test_a_received_solution_joins_the_population_and_has_children():
    context = context_for(PROBLEM)
    gift = launched(context, 3000, "lns").run()
    search = launched(context, 8, {"name": "ga", "population": 20, "encoding": "tours", "crossover_rate": 0})
    while not search.advance():
        pass
    assert search.offers(1)[0].score.cost > 1.3 * gift.score.cost
    search.receive(gift)
    # Once the gift has taken over, the population starts again, so each generation is looked at.
    leaders = []
    while search.active:
        if search.advance():
            leaders.append([offer.score.cost for offer in search.offers(3)])
    assert pytest.approx([gift.score.cost] * 3) in leaders


@pytest.mark.parametrize("recipe", ["ga-fleet", "ga-edge"])
def test_with_too_few_vehicles_it_serves_as_many_stops_as_fit(recipe):
    stops = tuple(Stop(f"s{n}", x=n, y=n % 3, demand=1 if n % 2 else 4) for n in range(16))
    problem = Problem(depots=DEPOTS, vehicles=(Vehicle("van", count=2, capacity=(8,)),), stops=stops)
    assert len(routeloom.solve(problem, recipe, iterations=60, threads=1).unserved) == 6


@pytest.mark.parametrize("recipe", ["ga-fleet", "ga-edge"])
def test_it_skips_only_the_optional_stops_that_do_not_pay(recipe):
    stops = (Stop("must", x=5, y=0), Stop("pays", x=6, y=0, skip_cost=3), Stop("loses", x=0, y=40, skip_cost=3))
    plan = routeloom.solve(Problem(depots=DEPOTS, vehicles=(Vehicle("van"),), stops=stops), recipe, iterations=3)
    assert ([item.stop for item in plan.unserved], plan.cost) == (["loses"], 15)


def test_a_plain_python_crossover_gets_both_orders_of_a_pair_with_the_same_random_state():
    calls = []

    @frozen
    class Spy(Crossover):
        """Notes its calls."""

        name = "spy"

        def cross(self, solution: Solution, first: Ints, second: Ints, child: Ints) -> None:
            calls.append((solution.random.state, first.tolist(), second.tolist()))

    cost(1, crossover=Spy)
    assert len({state for state, _, _ in calls}) == 10
    assert calls[1::2] == [(state, second, first) for state, first, second in calls[::2]]


@pytest.mark.parametrize("number", range(1, 5))
def test_ga_fleet_finds_the_optimum_of_the_cases_in_its_papers_model(shared, number):
    with (shared / "cases/reference.csv").open() as file:
        optima = {row["file"]: float(row["cost"]) for row in csv.DictReader(file)}
    name = f"tiny/no-wait-{number}.json"
    plan = routeloom.solve(routeloom.read(shared / "cases" / name), "ga-fleet", iterations=100, threads=1)
    assert (plan.status, plan.cost) == ("complete", pytest.approx(optima[name]))
