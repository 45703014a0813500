import json
import sys
import textwrap
from pathlib import Path

import pytest
from typer.testing import CliRunner

from routeloom.cli.app import app


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Every test works in an empty folder, and leaves no plugin file behind in the interpreter."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield tmp_path
    for name, module in list(sys.modules.items()):
        if str(vars(module).get("__file__")).startswith(str(tmp_path)):
            del sys.modules[name]


@pytest.fixture
def run():
    """Run a command line in this process, and check its exit code."""

    def run(line, *more, code=0):
        result = CliRunner().invoke(app, [*line.split(), *map(str, more)], catch_exceptions=False)
        assert result.exit_code == code, result.output
        assert "Traceback" not in result.output
        return result

    return run


@pytest.fixture
def save():
    """Write a mapping as JSON, or an indented text as it is meant."""

    def save(name, content):
        text = textwrap.dedent(content).lstrip() if isinstance(content, str) else json.dumps(content)
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text, encoding="utf-8")

    return save


@pytest.fixture
def day(save):
    """The content of day.json. Its best plan has the routes a, b and c, d, and costs 40."""
    problem = {
        "name": "day",
        "depots": [{"id": "yard", "x": 0, "y": 0}],
        "vehicles": [{"id": "van", "count": 3, "capacity": 10}],
        "stops": [
            {"id": "a", "x": 3, "y": 4, "demand": 5},
            {"id": "b", "x": 6, "y": 8, "demand": 5},
            {"id": "c", "x": -3, "y": 4, "demand": 5},
            {"id": "d", "x": -6, "y": 8, "demand": 5},
        ],
    }
    save("day.json", problem)
    return problem
