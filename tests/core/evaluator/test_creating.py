"""A problem compiles only the features that it has."""

import json
import subprocess
import sys

# What is compiled stays so, which is why this needs a process of its own.
SCRIPT = """
import gc, json
import routeloom
from routeloom.core.native.late import Deferred
from routeloom.testing import sample_problems

problems, found = sample_problems(12), []
for problem in (problems[0], problems[1], problems[7]):
    routeloom.solve(problem, iterations=50, threads=1)
    deferred = [each for each in gc.get_objects() if type(each) is Deferred]
    found.append(sorted(each.function.__name__ for each in deferred if "machine_code" in vars(each)))
print(json.dumps(found))
"""


def test_a_plain_problem_compiles_no_rich_function(tmp_path):
    result = subprocess.run([sys.executable, "-c", SCRIPT], cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    capacity, windows, rich = map(set, json.loads(result.stdout))
    assert capacity == set()
    # Those of a mixed fleet whose time is paid.
    assert windows == {"_shrink_vehicles", "price_offer", "update_durations", "cheapest_shifts", "slide_start"}
    assert {"quote_shipment", "offer_new_trips", "count_group", "measure_rich"} <= rich
    assert not {"price_rules", "measure_with_choices"} & rich
