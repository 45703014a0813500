"""A rule of a script keeps working when one of its methods is edited, and the rest come from the cache."""

import subprocess
import sys

SCRIPT = '''
from typing import NamedTuple

from attrs import evolve, frozen

import routeloom
from routeloom.core import Leg, SegmentRule, kernel
from routeloom.testing import sample_problems


class Count(NamedTuple):
    stops: int


@frozen
class Few(SegmentRule):
    """At most three stops, each counted {each} times."""

    name = "few"

    @kernel
    def visit(self, vehicle: int, stop: int) -> Count:
        return Count({each})

    @kernel
    def join(self, first: Count, leg: Leg, second: Count) -> Count:
        return Count(first.stops + second.stops)

    @kernel
    def excess_of(self, vehicle: int, whole: Count) -> float:
        return max(whole.stops - 3.0, 0.0)


plan = routeloom.solve(evolve(sample_problems(9)[0], route_rules=(Few(),)), iterations=200, threads=1)
print(max(len(route.visits) for route in plan.routes))
'''


def test_an_edit_of_one_method_compiles_beside_the_cached_others(tmp_path):
    for each, most in ((1, 3), (3, 1)):
        (script := tmp_path / "few.py").write_text(SCRIPT.format(each=each), encoding="utf-8")
        result = subprocess.run([sys.executable, script], capture_output=True, text=True)
        assert (result.returncode, result.stdout.strip()) == (0, str(most)), result.stderr[-2000:]
