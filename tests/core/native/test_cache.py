"""Machine code on disk is reused, and never when it is stale or damaged."""

import os
import subprocess
import sys

import pytest

from routeloom.core.native.cache import keep_what_is_in_use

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


@pytest.mark.skipif(os.name != "posix", reason="needs file modes")
def test_other_users_may_read_a_chosen_folder_but_not_change_it(run, tmp_path):
    before = os.umask(0o002)
    try:
        run()
    finally:
        os.umask(before)
    folder = tmp_path / "cache" / "compiled"
    assert folder.stat().st_mode & 0o777 == 0o755
    assert {path.stat().st_mode & 0o777 for path in folder.iterdir()} == {0o644}


def test_files_long_unused_are_removed_unless_they_were_warmed(run, tmp_path):
    folder = tmp_path / "cache" / "compiled"
    folder.mkdir(parents=True)
    stale, warmed, later = (folder / f"{name}.bin" for name in ("stale", "warmed", "later"))
    for path in (stale, warmed):
        path.touch()
    os.utime(stale, (0, 0))
    keep_what_is_in_use(folder)
    later.touch()
    for path in (warmed, later):
        os.utime(path, (0, 0))
    run()
    assert [path.exists() for path in (stale, warmed, later)] == [False, True, False]
