"""A real scheduler and real workers, each a process on loopback."""

import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from collections import Counter
from contextlib import ExitStack, contextmanager
from pathlib import Path

import dials
import numpy as np
import optuna
import pytest

import routeloom
from routeloom import InputError, PluginError, Problem
from routeloom.core import available_cores
from routeloom.tuning import solve_on_cluster

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.skipif(available_cores() < 2 or os.name != "posix", reason="needs two cores and signals")
PLUGINS = ["dials"]


@contextmanager
def dask(folder, *arguments):
    command = [sys.executable, "-m", "dask", *map(str, arguments), "--host", "127.0.0.1", "--no-dashboard"]
    command += ["--dashboard-address", "127.0.0.1:0"]
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    with subprocess.Popen(
        command, cwd=folder, env=environment | {"PYTHONPATH": str(folder)}, stderr=subprocess.DEVNULL
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def until(condition):
    for _ in range(2400):
        if found := condition():
            return found
        time.sleep(0.05)
    raise TimeoutError


class Cluster:
    def __init__(self, folders, stack):
        self.folders, self.stack, self.workers = folders, stack, {}
        file = folders.mktemp("scheduler") / "scheduler.json"
        stack.enter_context(dask(file.parent, "scheduler", "--port", 0, "--scheduler-file", file))
        until(file.exists)
        self.client = stack.enter_context(distributed.Client(scheduler_file=str(file), set_as_default=False))
        self.address = self.client.scheduler.address

    def add(self, name, plugin=True):
        """A worker in a folder of its own, which holds no problem and at most the plugin."""
        folder = self.folders.mktemp(name)
        if plugin:
            shutil.copy(dials.__file__, folder)
        command = ["worker", self.address, "--name", name, "--nthreads", 1, "--no-nanny"]
        self.workers[name] = self.stack.enter_context(dask(folder, *command))

    def kill(self, name):
        self.workers.pop(name).kill()

    def settle(self):
        until(lambda: len(self.client.nthreads()) == len(self.workers))


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with ExitStack() as stack:
        yield Cluster(tmp_path_factory, stack)


@pytest.fixture
def cluster(running):
    for name in {"first", "second"} - running.workers.keys():
        running.add(name)
    running.settle()
    return running


def week():
    """Three periods on a matrix, in which each stop's distance from the depot is its row."""
    rows = np.arange(7.0)
    return Problem(
        depots=[{"id": "yard"}],
        vehicles=dials.problem(0).vehicles,
        stops=[{"id": f"s{row // 3}", "period": "mtw"[row % 3]} for row in range(6)],
        matrices={"default": {"distance": abs(rows[:, None] - rows)}},
    )


def test_solving_spreads_periods(cluster):
    plan = solve_on_cluster(week(), dials.recipe(x=0.2), cluster=cluster.address, time_limit=60, plugins=PLUGINS)
    assert (plan.status, plan.cost) == ("complete", 6 * 105 + 2 * 21)
    assert not routeloom.check(week(), plan).broken
    assert sorted(part["periods"] for part in plan.run.notes["cluster"]) == [["m", "w"], ["t"]]


def test_solving_keeps_the_best_seed(cluster):
    recipe, problem = dials.recipe(x=0.2, noise=30), dials.problem(0)
    costs = [routeloom.solve(problem, recipe, seed=seed, plugins=PLUGINS).cost for seed in range(1, 6)]
    for seed in range(1, 5):
        plan = solve_on_cluster(problem, recipe, cluster=cluster.address, seed=seed, plugins=PLUGINS)
        assert plan.cost == min(costs[seed - 1 : seed + 1])
    assert len(set(costs)) > 2
    with pytest.raises(PluginError, match="broke"):
        solve_on_cluster(problem, dials.recipe(below=1.0), cluster=cluster.address, plugins=PLUGINS)


def test_ctrl_c_brings_back_the_best_plan(cluster):
    def interrupt():
        until(lambda: any(cluster.client.processing().values()))
        time.sleep(0.5)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    plan = solve_on_cluster(dials.problem(0), cluster=cluster.address, time_limit=600)
    assert (plan.status, plan.run.ended) == ("complete", "interrupted")


def test_a_worker_that_lacks_a_plugin_is_named_before_any_work(cluster, tune):
    cluster.add("bare", plugin=False)
    cluster.settle()
    with pytest.raises(InputError, match=r'the worker bare \(tcp://127.0.0.1:\d+\).*"dials"') as caught:
        tune(cluster=cluster.address, plugins=PLUGINS, study="study.db")
    cluster.kill("bare")
    assert len(caught.value.faults) == 1
    assert not Path("study.db").exists()


def test_every_trial_is_done_once_though_a_worker_is_killed(cluster, tune, folder):
    diary, victim = folder / "diary.txt", cluster.workers["second"].pid

    def runs():
        return [line.split() for line in diary.read_text().splitlines()] if diary.exists() else []

    def kill_in_mid_run():
        until(lambda: len(lines := runs()) > 12 and lines[-1][0] == str(victim))
        cluster.kill("second")

    killer = threading.Thread(target=kill_in_mid_run, daemon=True)
    killer.start()
    start, space = {"pause": 0.15, "diary": str(diary)}, {"keep": ["algorithm.knob"]}
    options = {"trials": 7, "study": "study.db", "workers": None, "plugins": PLUGINS}
    result = tune(start=start, space=space, cluster=cluster.address, **options)
    assert "second" not in cluster.workers
    trials = optuna.load_study(study_name="routeloom", storage="sqlite:///study.db").trials
    assert [trial.number for trial in trials] == list(range(7))
    assert {trial.state.name for trial in trials} <= {"COMPLETE", "PRUNED"}
    assert all(len(trial.intermediate_values) == 6 for trial in trials if trial.state.name == "COMPLETE")
    # Beyond the runs that count, each worker warmed up once, and the run that was killed was made again.
    assert len(runs()) - sum(trial.runs for trial in result.trials) - 2 * result.comparison.pairs in (2, 3)
    assert len(Counter(x for _, x in runs())) == 7
    assert runs()[-1][0] == str(cluster.workers["first"].pid)
