"""The problems on which benchmarks/claims.py tests the papers are in the papers' models, and can be solved."""

import importlib

import pytest

import routeloom


@pytest.fixture
def claims(checkout, monkeypatch):
    monkeypatch.syspath_prepend(checkout / "benchmarks")
    return lambda module: importlib.import_module(f"paper_claims.{module}")


@pytest.mark.parametrize("size", [(2, 8, 2, 5), (5, 45, 3, 10)])
def test_mahdavis_generator_gives_the_size_asked_and_a_complete_plan(claims, size):
    problem = claims("problems").distribution_problem(1, *size)
    types = len(problem.vehicles) // len(problem.depots)
    assert (len(problem.depots), len(problem.stops), types, len(problem.products)) == size
    assert problem == claims("problems").distribution_problem(1, *size)
    assert routeloom.solve(problem, iterations=1000, threads=1).status == "complete"


@pytest.mark.parametrize("exponent", [2, 3])
def test_sadounis_exponent_prices_delays_at_stops_and_at_the_depot(claims, exponent):
    hard = routeloom.Problem(
        depots=[routeloom.Depot("depot", x=0, y=0, window=(0, 17))],
        vehicles=[routeloom.Vehicle("van")],
        stops=[routeloom.Stop("a", x=10, y=0, window=(0, 8))],
    )
    plan = routeloom.solve(claims("sadouni").with_delays(hard, exponent), iterations=1, threads=1)
    assert plan.cost == pytest.approx(20 + 2**exponent + 3**exponent)


def test_sadounis_table_is_filled_without_his_problems(claims, monkeypatch):
    sadouni, findings = claims("sadouni"), claims("findings")
    generate = sadouni.mixed_fleet_problem
    monkeypatch.setattr(sadouni, "mixed_fleet_problem", lambda *given, **more: generate(*given, **more | {"stops": 5}))
    monkeypatch.setattr(sadouni, "TABLE_1", {name: sadouni.TABLE_1[name] for name in ("C101", "RC104")})
    monkeypatch.setattr(sadouni, "ITERATIONS", 2)
    lines = list(findings.as_table(sadouni.RECIPES, sadouni.findings(findings.Setup(range(1), None, thorough=False))))
    assert [line.split("|")[1].split(":")[0].strip() for line in lines[2:4]] == [
        "Generated like C101",
        "Generated like RC104",
    ]
    assert {line.count("|") for line in lines} == {5}
