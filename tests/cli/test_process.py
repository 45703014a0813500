"""What only a real process shows: imports, signals, terminals and encodings."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest

HEAVY = {"numba", "llvmlite", "scipy", "optuna", "matplotlib", "fastapi", "distributed", "highspy", "pandas", "jinja2"}
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")
needs_full_device = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")

WILD = """
    from attrs import frozen
    from routeloom.core import *

    @frozen
    class Wild(Ruin):
        name = "wild"

        {decorator}
        def ruin(self, solution):
            {body}

    @hookimpl
    def routeloom_components(register):
        register(Wild)
"""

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
@pytest.mark.parametrize(("name", "log_is_read"), [("SIGINT", True), ("SIGTERM", True), ("SIGHUP", False)])
def test_a_signal_writes_the_best_plan_even_if_it_comes_twice(day, save, name, log_is_read):
    save("announcer.py", ANNOUNCER)
    command = routeloom("solve day.json --time-limit 600 --plugin announcer.py --out plan.json --out plan.csv")
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        try:
            assert "searching\n" in process.stdout
            if not log_is_read:
                process.stdout.close()
            process.send_signal(getattr(signal, name))
            time.sleep(0.002)
            process.send_signal(getattr(signal, name))
            assert not log_is_read or "Interrupted" in process.stdout.read()
            assert process.wait(timeout=120) == 0
        finally:
            process.kill()
    plan = json.loads(Path("plan.json").read_text())
    assert (plan["status"], plan["run"]["ended"]) == ("complete", "interrupted")
    assert Path("plan.csv").exists()


def in_shell(line, redirections):
    command = ["sh", "-c", f'"$@" {redirections}', "sh", *routeloom(line)]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | {"TMPDIR": os.getcwd()})


@needs_full_device
@pytest.mark.parametrize(("redirections", "code"), [("2>/dev/full >&-", 0), (">/dev/full 2>&-", 2)])
def test_a_full_or_closed_log_costs_no_file(day, redirections, code):
    assert in_shell("solve day.json --iterations 10 --out plan.json --out plan.csv", redirections).returncode == code
    assert json.loads(Path("plan.json").read_text())["status"] == "complete"
    assert Path("plan.csv").exists()


@needs_full_device
@pytest.mark.parametrize(("redirections", "cause"), [(">/dev/full", "No space"), (">&-", "closed")])
def test_a_plan_that_standard_output_refuses_is_saved(day, redirections, cause):
    result = in_shell("solve day.json --iterations 10 --out -", redirections)
    [saved] = Path.cwd().glob("routeloom-plan-*.json")
    assert json.loads(saved.read_text())["status"] == "complete"
    assert result.returncode == 2
    assert result.stderr.count(cause) == 1
    assert str(saved) in result.stderr


@posix_only
def test_sigterm_leaves_a_benchmark_that_resumes(day):
    command = routeloom("bench day.json --seeds 5000 --iterations 2000 --workers 2")
    journal = Path("bench/runs.jsonl")
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True) as process:
        try:
            while process.poll() is None and not (journal.exists() and journal.read_text().count("\n") > 2):
                time.sleep(0.02)
            os.killpg(process.pid, signal.SIGTERM)
            _, errors = process.communicate(timeout=120)
        finally:
            process.kill()
    assert process.returncode == 130, errors
    assert "Every finished run is kept" in errors
    assert "died" not in journal.read_text()


@posix_only
@pytest.mark.parametrize(
    ("threads", "decorator", "body"),
    [(2, "@kernel", "solution.pool[1 << 50] = 1"), (1, "", "solution.nodes[0].route = 2**31 - 1; remove(solution, 0)")],
)
def test_a_crash_names_the_plugin_and_keeps_the_plan(day, save, threads, decorator, body):
    save("wild.py", WILD.format(decorator=decorator, body=body))
    command = routeloom(f"solve day.json --plugin wild.py --set algorithm.ruin=wild --threads {threads} --out p.json")
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_BOUNDSCHECK"}
    result = subprocess.run(command, capture_output=True, text=True, env=environment, timeout=600)
    assert result.returncode == 4, result.stderr
    assert 'the ruin "wild" of the plugin wild' in result.stderr
    assert "NUMBA_BOUNDSCHECK=1" in result.stderr
    assert json.loads(Path("p.json").read_text())["status"] == "complete"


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
