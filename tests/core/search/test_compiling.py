"""The second process of a first run stores code that the first can run."""

import os
import subprocess
import sys

from routeloom.core import load_recipe, registry_with
from routeloom.core.search.compiling import _bound_with

PLUGIN = """
from attrs import frozen
from routeloom.core import Component, compiled, inlined, kernel

@compiled
def halved(value: float) -> float:
    return value / 2

@inlined
def quartered(value: float) -> float:
    return halved(halved(value))

@frozen
class Scale(Component):
    kind = "scale"

    @kernel
    def scaled(self, value: float) -> float:
        return quartered(value) + 1
"""
SECOND = """
from routeloom.core.search import compiling
compiling.COMMON_CALLS = ()
compiling.compile_ahead(["scaling:Scale"])
"""
FIRST = """
from routeloom.core import bind
from routeloom.core.native import clock
from scaling import Scale
clock.compile_listeners.append(lambda: print("compiling"))
print(bind(Scale(), None).scaled(10.0))
"""


def test_code_that_was_compiled_before_its_callees_runs(tmp_path):
    (tmp_path / "scaling.py").write_text(PLUGIN)
    options = {"cwd": tmp_path, "env": os.environ | {"ROUTELOOM_CACHE_DIR": str(tmp_path)}, "text": True}
    printed = [subprocess.check_output([sys.executable, "-c", script], **options) for script in (SECOND, FIRST)]
    assert printed == ["", "3.5\n"]


def test_it_takes_the_kernels_that_the_default_search_begins_with():
    algorithm = load_recipe("default", registry_with(())).algorithm
    kinds = list(_bound_with(algorithm))
    assert {type(algorithm.ruin), type(algorithm.insertion), type(algorithm)} <= set(kinds)
    assert type(algorithm.shedding) not in kinds
