from math import exp, log

import numpy as np
import pytest
from sketches import holding, mixtures, part, sketch, written

import routeloom
from routeloom.core import Acceptance, Algorithm, commit, is_feasible, rollback
from routeloom.plugins.sa import Proposal
from routeloom.testing import check_solution, sample_problems
from routeloom.testing.solutions import some_solution

LINE = {name: (10 * n, 5) for n, name in enumerate("abcd")}


@pytest.fixture(scope="module")
def contexts():
    return mixtures(14)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("interchange", {"b a c", "c b a", "a c b", "d b c", "a d c", "a b d"}),
        ("forward-insertion", {"b a c", "b c a", "a c b", "b c", "a c", "a b"}),
        ("backward-insertion", {"b a c", "c a b", "a c b", "d a b c", "a d b c", "a b d c", "a b c d"}),
    ],
)
def test_a_proposal_reaches_exactly_its_neighbours(name, expected):
    context = sketch(LINE, [{"id": "van"}])
    solution, proposal, reached = holding(context, "a b c"), part(context, Proposal, name), set()
    for _ in range(1500):
        if proposal.propose(solution):
            reached.update(written(solution))
            rollback(solution)
    assert reached == expected


@pytest.mark.parametrize(
    ("name", "expected"),
    [("forward-insertion", "late: a"), ("backward-insertion", "early: a"), ("vehicle-change", "late: a b")],
)
def test_proposals_reach_unused_vehicles(name, expected):
    context = sketch(LINE, [{"id": vehicle} for vehicle in ("early", "used", "late")])
    solution, proposal, reached = holding(context, "used: a b"), part(context, Proposal, name), set()
    for _ in range(2000):
        if proposal.propose(solution):
            reached.update(written(solution))
            rollback(solution)
    assert expected in reached


@pytest.mark.parametrize("name", ["interchange", "forward-insertion", "backward-insertion", "vehicle-change"])
def test_proposals_lose_no_stop_and_invent_no_vehicle(name, contexts):
    for context in contexts:
        solution, proposal = some_solution(context, 0.7), part(context, Proposal, name)
        for _ in range(60):
            proposal.propose(solution)
            commit(solution)
        check_solution(solution)
        assert (solution.spare >= 0).all()


def share_accepted(context, accept):
    solution = context.solution()
    return np.mean([accept(solution, context.model.unit_cost) for _ in range(4000)])


@pytest.mark.parametrize("count", [1, 9])
def test_hajek_cools_with_the_logarithm_of_the_count_since_a_restart(count):
    context = sketch(LINE)
    hajek = part(context, Acceptance, "hajek", start=2)

    def accept(solution, change):
        hajek.accept(solution, 0.0, 1.0)
        return [hajek.accept(solution, change, 0.0) for _ in range(count)][-1]

    assert share_accepted(context, accept) == pytest.approx(exp(-log(1 + count) / 2), abs=0.03)


@pytest.mark.parametrize(("progress", "temperature"), [(0.0, 4), (0.3, 2), (1.0, 0.5)])
def test_geometric_cooling_falls_by_its_factor_at_each_stage(progress, temperature):
    context = sketch(LINE)
    cooling = part(context, Acceptance, "geometric", start=4, factor=0.5, stages=4)
    share = share_accepted(context, lambda solution, change: cooling.accept(solution, change, progress))
    assert share == pytest.approx(exp(-1 / temperature), abs=0.03)


def test_the_papers_rule_refuses_every_move_that_breaks_a_limit(contexts):
    for context in contexts:
        strict = context.registry.build(Algorithm, {"name": "sa", "valid_share": 1})
        search = context.launch(strict, [], context.budget.steps(2000))
        while search.active:
            search.advance(100)
            assert is_feasible(search.solution)


@pytest.mark.parametrize("restart_from", ["first", "best"])
def test_it_starts_again_and_improves_on_its_construction(restart_from):
    problem, settings = sample_problems()[1], {"algorithm.run_length": 500, "algorithm.restart_from": restart_from}
    plan = routeloom.solve(problem, "sa", settings=settings, iterations=35_000)
    assert plan.run.notes["restarts"] == 3
    assert plan.cost < routeloom.solve(problem, "three-phase").cost
