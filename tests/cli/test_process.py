"""What only a real process shows: imports, signals, terminals and encodings."""

import json
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

HEAVY = {"numba", "llvmlite", "scipy", "optuna", "matplotlib", "fastapi", "distributed", "highspy", "pandas", "jinja2"}
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")

ANNOUNCER = """
    from routeloom import hookimpl

    @hookimpl
    def routeloom_new_best():
        print("searching", flush=True)
"""


def routeloom(line):
    return [sys.executable, "-m", "routeloom", *line.split()]


@pytest.mark.parametrize("line", ["--help", "--version", "plugins", "recipes"])
def test_help_and_listings_import_nothing_heavy(line):
    command = [sys.executable, "-X", "importtime", "-m", "routeloom", line]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {row.split("|")[-1].strip() for row in result.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & HEAVY


@posix_only
def test_ctrl_c_writes_the_best_plan(day, save):
    save("announcer.py", ANNOUNCER)
    command = routeloom("solve day.json --time-limit 600 --plugin announcer.py --out plan.json")
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline() == "searching\n"
            process.send_signal(signal.SIGINT)
            _, errors = process.communicate(timeout=120)
        finally:
            process.kill()
    assert process.returncode == 0, errors
    assert "Interrupted" in errors
    plan = json.loads(Path("plan.json").read_text())
    assert (plan["status"], plan["run"]["ended"]) == ("complete", "interrupted")


@posix_only
def test_a_terminal_shows_a_bar_with_the_best_cost_and_a_pipe_gets_the_plan(day):
    screen, terminal = os.openpty()
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "100"}
    command = routeloom("solve day.json --time-limit 1.5 --threads 1 --out -")
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, env=environment) as process:
        os.close(terminal)
        shown = b""
        with suppress(OSError):
            while chunk := os.read(screen, 4096):
                shown += chunk
        os.close(screen)
        assert json.load(process.stdout)["status"] == "complete"
    assert b"Searching" in shown
    assert b"best cost 40" in shown
    assert shown.rindex(b"\x1b[?25h") > shown.rindex(b"\x1b[?25l"), "the cursor stays hidden"


def test_a_name_outside_the_code_page_does_not_end_the_run(day, save):
    day["stops"][0] |= {"id": "Łódź", "demand": 99}
    save("day.json", day)
    command = routeloom("solve day.json --iterations 10 --out plan.json")
    result = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert result.returncode == 3, result.stderr
    assert rb"\u0141\xf3d\u017a" in result.stdout
    assert json.loads(Path("plan.json").read_bytes())["unserved"][0]["stop"] == "Łódź"
