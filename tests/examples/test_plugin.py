"""The example plugin, loaded from its folder. CI also installs it beside the wheel."""

import ast
import re
from pathlib import Path

import pytest
from attrs import evolve

import routeloom
from routeloom.testing import check_component, components_of, sample_problems

PACKAGE = Path(__file__).parents[2] / "examples/plugin/routeloom_example"


@pytest.mark.parametrize("component", [each for each in components_of(PACKAGE) if each.name != "battery"])
def test_component(component):
    """The rule needs problems of its own, and is checked in test_battery.py."""
    check_component(component, plugins=[PACKAGE])


def test_its_recipe_penalty_and_observer_work_with_the_built_ins(capsys):
    problem = evolve(sample_problems()[2], late_penalty={"name": "grace", "free": 2})
    plugins = [PACKAGE, PACKAGE / "logbook.py"]
    plan = routeloom.solve(problem, "example-mix", iterations=300, threads=1, plugins=plugins)
    verdict = routeloom.check(problem, plan, plugins)
    assert (plan.status, verdict.broken) == ("complete", ())
    logged = [float(cost) for cost in re.findall(r"cost ([\d.]+)", capsys.readouterr().err)]
    assert logged[-1] < logged[0]


def test_it_uses_documented_names_only(checkout):
    reference = (checkout / "docs/plugin-reference.md").read_text(encoding="utf-8")
    used = set()
    for node in (node for file in PACKAGE.glob("*.py") for node in ast.walk(ast.parse(file.read_text()))):
        if isinstance(node, ast.ImportFrom) and node.level == 0 and node.module.startswith("routeloom."):
            assert node.module == "routeloom.core"
            used |= {alias.name for alias in node.names}
        elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name) and node.value.id == "core":
            used.add(node.attr)
    assert "first_solution" in used
    assert [name for name in used if not re.search(rf"`@?{name}\b", reference)] == []
