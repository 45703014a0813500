"""Machine code on disk is reused, and never when it is stale or damaged."""

import os
import subprocess
import sys

import pytest

CALLEE = """
from routeloom.core import {marker}

RATE = {rate}

@{marker}
def scaled(value: float) -> float:
    return value {operator} RATE
"""
CALLER = """
from callee import scaled
from routeloom.core import compiled
from routeloom.core.native import clock

@compiled
def total(value: float) -> float:
    return scaled(value) + 1

compiles = []
clock.compile_listeners.append(lambda: compiles.append(1))
print(total(10.0), "compiled" if compiles else "loaded")
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "caller.py").write_text(CALLER)

    def run(marker="compiled", rate=2, operator="*", cache=tmp_path / "cache"):
        callee = tmp_path / "callee.py"
        callee.write_text(CALLEE.format(marker=marker, rate=rate, operator=operator))
        # An edit must be noticed even if the file's date and size stay the same.
        os.utime(callee, (0, 0))
        environment = os.environ | {"ROUTELOOM_CACHE_DIR": str(cache)}
        command = [sys.executable, "-B", "caller.py"]
        result = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True)
        return (result.stdout + result.stderr).strip()

    return run


@pytest.mark.parametrize("marker", ["compiled", "inlined"])
def test_an_edit_to_a_callee_in_another_file_compiles_again(run, marker):
    assert run(marker) == "21.0 compiled"
    assert run(marker) == "21.0 loaded"
    assert run(marker, rate=3) == "31.0 compiled"
    assert run(marker, operator="+") == "13.0 compiled"


def test_a_damaged_file_is_compiled_again(run, tmp_path):
    run()
    for path in (tmp_path / "cache").rglob("*.bin"):
        path.write_bytes(path.read_bytes()[:-50])
    assert run() == "21.0 compiled"


def test_without_a_usable_folder_it_warns_and_works(run, tmp_path):
    printed = run(cache=tmp_path / "caller.py")
    assert printed.startswith("21.0 compiled")
    assert "Set ROUTELOOM_CACHE_DIR" in printed
