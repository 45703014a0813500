import pytest
import reference
from attrs import evolve, frozen
from generators import FEATURES, random_problem
from rich_generators import RICH_FEATURES

import routeloom
from routeloom import InputError, PluginError
from routeloom.core import plan_to_dict, problem_from_dict
from routeloom.plugins.alns import OperatorSelection
from routeloom.testing import sample_problems

pytestmark = pytest.mark.filterwarnings("ignore::routeloom.RouteloomWarning")


def solved(problem, iterations=300, plugins=(), **settings):
    settings = {f"algorithm.{key}": value for key, value in settings.items()}
    return routeloom.solve(problem, "alns", settings=settings, iterations=iterations, threads=1, plugins=plugins)


@pytest.mark.parametrize(("seed", "feature"), list(enumerate(dict.fromkeys([*FEATURES, *RICH_FEATURES]))))
def test_plans_keep_every_rule(seed, feature):
    document = random_problem(seed, stops=(6, 14, 30)[seed % 3], include=[feature])
    acceptance = ("annealing", "late-acceptance", "record-to-record")[seed // 3 % 3]
    plan = solved(problem_from_dict(document), acceptance=acceptance, selection=("roulette", "bandit")[seed % 2])
    assert reference.evaluate(document, plan_to_dict(plan)).faults == []


def test_it_finds_what_the_default_search_finds_on_small_problems():
    for problem in sample_problems(8):
        best = routeloom.solve(problem, iterations=5000, threads=1)
        assert solved(problem, 2000).cost == pytest.approx(best.cost)


def test_more_stops_than_one_batch_are_all_inserted():
    plan = solved(sample_problems(300)[0], 3, ruins=[{"name": "random", "fewest": 200, "most": 200}])
    assert (plan.status, sum(row["uses"] for row in plan.run.notes["ruins"].values())) == ("complete", 3)


def test_the_notes_account_for_every_step_and_gain():
    problem = sample_problems(40)[0]
    plan, first = solved(problem), solved(problem, 0)
    assert list(plan.run.notes["ruins"]) == ["random", "worst", "related", "route"]
    assert "regret noise=0.0 routes=3" in plan.run.notes["insertions"]
    for table in plan.run.notes.values():
        assert sum(row["uses"] for row in table.values()) == 300
        assert sum(row["gain"] for row in table.values()) == pytest.approx(first.cost - plan.cost)
        assert all(row["seconds"] > 0 for row in table.values())
    assert plan.cost < first.cost
    assert sum(row["seconds"] for table in plan.run.notes.values() for row in table.values()) < plan.run.seconds


def test_the_report_shows_the_operators_of_each_period():
    problem = sample_problems(12)[0]
    days = evolve(problem, stops=[evolve(stop, period=f"<d{n % 2}>") for n, stop in enumerate(problem.stops)])
    assert ">cheapest-first noise=1.0<" in routeloom.render(solved(problem, 20), ".html").decode()
    page = routeloom.render(solved(days, 20), ".html").decode()
    assert all(f">Ruins, &lt;d{n}&gt;<" in page for n in (0, 1))


def test_equal_operators_get_a_row_each():
    assert list(solved(sample_problems(8)[0], 5, ruins=["route", "route"]).run.notes["ruins"]) == [
        "route #0",
        "route #1",
    ]


@pytest.mark.parametrize(
    ("settings", "words"),
    [({"ruins": []}, "expected 1 to 64"), ({"ruins": [{"name": "worst", "fewest": 30}]}, "more than most")],
)
def test_impossible_settings_are_refused(settings, words):
    with pytest.raises(InputError, match=words):
        solved(sample_problems(8)[0], **settings)


def test_a_choice_of_no_operator_names_the_selection():
    @frozen
    class Beyond(OperatorSelection):
        """Counts from 1."""

        name = "beyond"

        def choose(self, solution, count):
            return count

        def learn(self, chosen, outcome):
            pass

    with pytest.raises(PluginError, match=r"beyond.*does not exist"):
        solved(sample_problems(8)[0], plugins=[Beyond], selection="beyond")
