"""`routeloom warm`: after it, solving needs no machine code that it did not store."""

import os
import subprocess
import sys
from pathlib import Path

# The cache is shared with other tests, so this counts what is loaded from it as well as what is compiled.
AFTER_WARMING = """
import sys, warnings
import attrs, routeloom
from generators import random_problem
from routeloom.cli.app import app
from routeloom.core import problem_from_dict
from routeloom.core.native.cache import DiskCache

def solve_without_new_code(arguments, problems, recipe="default"):
    app(["warm", *arguments], standalone_mode=False)
    load, wanted = DiskCache.load_overload, []
    DiskCache.load_overload = lambda self, *rest: wanted.append(self.name) or load(self, *rest)
    for problem in problems:
        for threads in (1, 3):
            routeloom.check(problem, routeloom.solve(problem, recipe, iterations=3000, threads=threads))
    DiskCache.load_overload = load
    assert not wanted, (arguments, wanted)

def plain(count, vans, **keys):
    stops = [{"id": n, "x": n * 37 % 101, "y": n * 53 % 103, "demand": 1 + n % 4, **keys} for n in range(count)]
    fleet = [{"id": "van", "count": vans, "capacity": 25}]
    return problem_from_dict({"depots": [{"id": "d", "x": 0, "y": 0}], "vehicles": fleet, "stops": stops})

warnings.simplefilter("ignore")
line = [[abs(a - b) for a in range(10)] for b in range(10)]
roads = attrs.evolve(plain(9, 3, window=[0, 50]), matrices={"default": {"duration": line}})
solve_without_new_code([], [plain(9, 3), plain(300, 20), plain(300, 99, window=[0, 400]), plain(2000, 500), roads])
routeloom.write(soft := plain(12, 3, soft_window=[0, 9], late_cost=1), "soft.json")
solve_without_new_code(["soft.json", "--recipe", "sa"], [soft, plain(9, 3)], "sa")
solve_without_new_code(["--all-features"], [problem_from_dict(random_problem(n, rich=True)) for n in range(12)])
"""


def test_solving_after_it_needs_no_more_code():
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[1])}
    result = subprocess.run([sys.executable, "-c", AFTER_WARMING], env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert result.stdout.splitlines()[-1].startswith(("Compiled into", "Everything was compiled already"))


def test_a_folder_that_cannot_keep_the_code_is_refused(run, save, monkeypatch):
    save("taken", "a file")
    monkeypatch.setenv("ROUTELOOM_CACHE_DIR", "taken")
    assert "compiled code cannot be kept in taken" in run("warm", code=2).stderr


def test_bad_arguments_are_refused_before_any_work(run):
    for line, cause in (("warm --recipe defualt", '"default"'), ("warm absent.json", "absent.json")):
        told = run(line, code=2).stderr
        assert cause in told
        assert "Warming" not in told
