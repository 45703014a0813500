"""Every built-in component passes the checks that third parties run."""

import runpy
from pathlib import Path

import pandas as pd
import pytest

import routeloom
from routeloom.core import registry_with
from routeloom.testing import check_component, sample_problems

TESTS = Path(__file__).parent.parent
SAMPLES = TESTS / "plugins/formats/benchmarks/samples"
server = runpy.run_path(str(TESTS / "plugins/metrics/conftest.py"))["server"]

BUILT_INS = {
    f"{component.kind} {component.name}": component
    for component, origin in registry_with().origins.items()
    if origin.startswith("routeloom.plugins.")
}
# Values for the parameters that have no default.
SETTINGS = {
    "algorithm sequence": {"stages": ["ga", "lns"]},
    "algorithm portfolio": {"members": ["aco", "lns"]},
    "algorithm exchange": {"members": ["aco", "lns"]},
    "penalty piecewise": {"breaks": [10], "slopes": [1, 5]},
}
# A proof is not counted in iterations, and takes long beyond a few stops.
STOPS = {"algorithm exact": 4}
# Those that need files or problems of their own. Rules are checked in test_built_in_rules.py.
CHECKED_APART = "reader", "plan_reader", "roads", "geocoder", "route_rule", "plan_rule"


def labels(*kinds):
    return [label for label, component in BUILT_INS.items() if component.kind in kinds]


@pytest.mark.parametrize("label", sorted(BUILT_INS.keys() - labels(*CHECKED_APART)))
def test_component(label):
    component = BUILT_INS[label]
    built = registry_with().build(component, {"name": component, **SETTINGS.get(label, {})})
    check_component(built, problems=sample_problems(STOPS.get(label, 20)))


@pytest.mark.parametrize("label", labels("reader"))
@pytest.mark.filterwarnings("ignore:.*carried through")
def test_reader(label, checkout):
    frames = {
        "depots": pd.DataFrame({"id": ["yard"], "x": [0], "y": [0]}),
        "vehicles": pd.DataFrame({"id": ["van"]}),
        "stops": pd.DataFrame({"id": ["a"], "x": [1], "y": [2]}),
    }
    files = {
        "json": routeloom.render(sample_problems()[3], ".json"),
        "vrplib": SAMPLES / "vrplib.vrp",
        "solomon": SAMPLES / "solomon.txt",
        "li-lim": SAMPLES / "li-lim.txt",
        "cordeau": SAMPLES / "cordeau.txt",
        "tables": checkout / "examples/deliveries.xlsx",
        "frames": frames,
        "vroom": TESTS / "plugins/vroom/request.json",
    }
    check_component(BUILT_INS[label], files=[files[BUILT_INS[label].name]])


@pytest.mark.parametrize("label", labels("plan_reader"))
@pytest.mark.filterwarnings("ignore:VROOM takes only whole numbers")
def test_plan_reader(label):
    plan, name = routeloom.solve(sample_problems()[0], iterations=10, threads=1), BUILT_INS[label].name
    check_component(BUILT_INS[label], files=[routeloom.render(plan, {"visits": "csv"}.get(name, name))])


# Those that need a map or a Nominatim server are checked in tests/plugins/maps.
@pytest.mark.parametrize("label", sorted(set(labels("roads")) - {"roads map"}))
def test_roads(label, server, tmp_path):
    [problem] = [problem for problem in sample_problems(2) if problem.geographic]
    (tmp_path / "km.csv").write_text(",depot,s0,s1\ndepot,0,1,2\ns0,3,0,4\ns1,5,6,0\n")
    settings = {"roads osrm": {"url": server.url, "cache": False}, "roads matrix": {"distance": f"{tmp_path}/km.csv"}}
    check_component(BUILT_INS[label](**settings[label]), problems=[problem])
