"""The plugin tutorial works as printed, and the reference leaves out no public name."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import routeloom.core
import routeloom.testing
from routeloom.core.plugin import hooks

BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)


@pytest.mark.skipif(not shutil.which("sh"), reason="the tutorial's commands need a POSIX shell")
def test_the_tutorial_runs_from_an_empty_folder(checkout, tmp_path):
    folder, details = tmp_path / "work", tmp_path / "site"
    folder.mkdir()
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        # pip installs into a folder of the test's own, offline. It reads the last setting the wrong way round.
        "PYTHONPATH": str(details),
        "PIP_TARGET": str(details),
        "PIP_NO_INDEX": "1",
        "PIP_NO_DEPS": "1",
        "PIP_NO_BUILD_ISOLATION": "0",
    }
    printed = ""
    for language, name, content in BLOCK.findall((checkout / "docs/plugin-tutorial.md").read_text(encoding="utf-8")):
        assert name or language == "sh", "a block is either a named file or commands"
        if name:
            (folder / name).write_text(content, encoding="utf-8")
            continue
        result = subprocess.run(["sh", "-ec", content], cwd=folder, env=environment, capture_output=True, text=True)
        assert result.returncode == 0, content + result.stdout + result.stderr
        printed += result.stdout
    assert "tuned over 1 to 8" in printed
    assert "1 passed" in printed
    assert routeloom.read_plan(folder / "plan.json", routeloom.read(folder / "problems/0.json")).status == "complete"
    assert tomllib.loads((folder / "tuned.toml").read_text())["algorithm"]["ruin"]["name"] == "snip"
    # Each form of the rule finds the optimum, and words its own fault.
    assert re.findall(r"Battery costs ([\d.]+)", printed) == ["282.2"] * 3
    assert printed.count("runs flat, 180 short") == 2
    assert "drives 280 on one charge" in printed
    for name in ("electric.json", "routeloom_example/battery.py"):
        assert (folder / Path(name).name).read_text() == (checkout / "examples/plugin" / name).read_text()


def test_the_reference_names_every_public_name_and_hook(checkout):
    reference = (checkout / "docs/plugin-reference.md").read_text(encoding="utf-8")
    names = [*routeloom.core.__all__, *routeloom.testing.__all__, *(n for n in vars(hooks) if "routeloom_" in n)]
    assert [name for name in names if not re.search(rf"`@?{name}\b", reference)] == []
