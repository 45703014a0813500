"""The manual's first pages, and its page of contracts, work as printed."""

import importlib
import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import routeloom
from routeloom.testing import check_component


@pytest.fixture
def blocks(checkout, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def blocks(page, language):
        text = (checkout / "docs" / page).read_text(encoding="utf-8")
        return re.findall(rf"^```{language}\b.*?\n(.*?)^```", text, re.MULTILINE | re.DOTALL)

    return blocks


def test_the_dispatchers_table_is_planned(blocks):
    Path("orders.csv").write_text(blocks("dispatcher.md", "csv")[0], encoding="utf-8")
    arguments = [*shlex.split(blocks("dispatcher.md", "sh")[1])[1:], "--iterations", "10"]
    subprocess.run([sys.executable, "-m", "routeloom", *arguments], check=True)
    assert "Old Mill Deli" in Path("plan.html").read_text(encoding="utf-8")


def test_the_integrators_files_pass_the_check(blocks):
    exec(blocks("integrator.md", "python")[0], {})
    problem = routeloom.read("problem.json")
    verdict = routeloom.check(problem, routeloom.read_plan("plan.json", problem))
    assert verdict.broken == ()


def test_the_mutation_keeps_its_contract(blocks):
    Path("redraw.py").write_text(blocks("contracts.md", "python")[0], encoding="utf-8")
    check_component(runpy.run_path("redraw.py")["Redraw"])


@pytest.mark.parametrize("plugin", ["alns", "ga", "aco", "tabu", "sa", "construct", "hybrid"])
def test_the_contracts_name_all_that_a_plugin_exports(checkout, plugin):
    page = (checkout / "docs/contracts.md").read_text(encoding="utf-8")
    names = importlib.import_module(f"routeloom.plugins.{plugin}").__all__
    assert [name for name in names if not re.search(rf"`{name}\b", page)] == []
