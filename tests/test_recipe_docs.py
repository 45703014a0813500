"""The recipes and the study file in the manual work as printed."""

import re
import tomllib

import pytest

import routeloom
from routeloom.core import load_recipe, registry_with
from routeloom.testing import sample_problems
from routeloom.tuning.study.derive import derive_space
from routeloom.tuning.study.space import dimensions
from routeloom.tuning.study.study_file import read_study_file


def printed(checkout, page):
    text = (checkout / "docs" / page).read_text(encoding="utf-8")
    (block,) = re.findall(r"^```toml.*?\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    return tomllib.loads(block), dict(re.findall(r"--set (\S+)=(\w+)", text))


@pytest.mark.parametrize("page", ["recipes.md", "hybrids.md", "alns.md"])
def test_a_pages_recipe_solves_and_takes_its_settings(checkout, page):
    (recipe, settings), problem = printed(checkout, page), sample_problems(15)[0]
    settings = {key: int(value) if value.isdecimal() else value for key, value in settings.items()}
    plan = routeloom.solve(problem, recipe, settings=settings, iterations=60, threads=2)
    assert (plan.status, plan.run.iterations, routeloom.check(problem, plan).broken) == ("complete", 60, ())


def test_the_study_file_shapes_the_space(checkout):
    registry, study_file = registry_with(), read_study_file(printed(checkout, "tuning.md")[0])
    space, _ = derive_space(load_recipe("default", registry), registry, study_file)
    keys = {dimension.key for dimension in dimensions(space)}
    assert {"algorithm.ruin.stops", "algorithm.acceptance", "algorithm.acceptance[annealing].start"} <= keys
    assert not [key for key in keys if re.search("valid_share|construction|polish", key)]
