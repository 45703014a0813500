"""Measures of the default search that need no peer. Run them on an idle machine.

python benchmarks/speed.py soft FILE...        iterations a second with soft windows, and with those made hard
python benchmarks/speed.py large FILE...       first plan, gap, memory and overrun of one long run on all cores
python benchmarks/speed.py growth              set-up time and memory from 10,000 to 100,000 stops
python benchmarks/speed.py limits              by how much runs overrun their time limit, at each size
python benchmarks/speed.py first [PYTHON...]   a first run with an empty cache, beside those of other installs
python benchmarks/speed.py files               time and memory from a JSON file of a million stops to a JSON plan
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from attrs import evolve
from race import load_instance

import routeloom
from routeloom.core import hookimpl, problem_from_dict


def generated(stops: int, timed: bool = False, vans: int | str = "unlimited") -> routeloom.Problem:
    """Stops spread evenly around a depot, about 40 to a route."""
    random = np.random.default_rng(stops)
    places, opens = random.uniform(-1000, 1000, (stops, 2)).tolist(), random.uniform(1500, 6000, stops).tolist()
    rows = [
        {"id": f"s{n}", "x": x, "y": y, "demand": 1 + n % 9}
        | ({"window": [opens[n], opens[n] + 1000]} if timed else {})
        for n, (x, y) in enumerate(places)
    ]
    fleet = [{"id": "van", "count": vans, "capacity": 200}]
    return problem_from_dict({"depots": [{"id": "depot", "x": 0, "y": 0}], "vehicles": fleet, "stops": rows})


def in_new_process(task: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(task, *arguments).result()


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def warm_up() -> None:
    for stops in (20, 2000):
        routeloom.solve(generated(stops), iterations=5000)


def timed_solve(problem: routeloom.Problem, **options: Any) -> tuple[routeloom.Plan, float]:
    began = time.perf_counter()
    return routeloom.solve(problem, **options), time.perf_counter() - began


def rate(problem: routeloom.Problem, seed: int) -> float:
    run = routeloom.solve(problem, time_limit=1, threads=1, seed=seed).run
    assert run is not None
    return run.iterations / run.seconds


def soft(files: list[Path]) -> None:
    for file in files:
        problem = routeloom.read(file)
        plain = {"soft_window": (None, None), "early_cost": 0, "late_cost": 0}
        hard = evolve(problem, stops=tuple(evolve(stop, window=stop.soft_window, **plain) for stop in problem.stops))
        pairs = [(rate(problem, seed), rate(hard, seed)) for seed in range(9)]
        softly, hardly = map(median, zip(*pairs, strict=True))
        print(f"{file.stem}: soft {softly:,.0f}, hard {hardly:,.0f}, ratio {median(a / b for a, b in pairs):.2f}")


class FirstPlan:
    at = 0.0

    @hookimpl
    def routeloom_new_best(self) -> None:
        self.at = self.at or time.perf_counter()


def long_run(file: Path, seconds: float) -> str:
    """The first plan's time includes reading the file and loading compiled code."""
    began, first = time.perf_counter(), FirstPlan()
    problem, best_known = load_instance(file)
    plan, taken = timed_solve(problem, time_limit=seconds, plugins=[first])
    gap = f"{plan.cost / best_known - 1:.2%}" if best_known else f"cost {plan.cost:,.0f}"
    return (
        f"{file.stem}: {len(problem.stops):,} stops, first plan at {first.at - began:.1f} s, {plan.status}, "
        f"{gap} after {taken:.1f} s, {peak_megabytes():.0f} MB"
    )


def set_up(stops: int) -> tuple[float, float, float]:
    warm_up()
    before = peak_megabytes()
    problem = generated(stops)
    seconds = median(timed_solve(problem, iterations=0)[1] for _ in range(3))
    return seconds, peak_megabytes() - before, peak_megabytes()


def growth() -> None:
    small, big = (in_new_process(set_up, stops) for stops in (10_000, 100_000))
    for label, one, other in zip(("seconds to a first plan", "MB added", "MB in all"), small, big, strict=True):
        print(f"{label}: {one:.2f} for 10,000 stops, {other:.2f} for 100,000: {other / one:.1f} times")


def limits() -> None:
    warm_up()
    for stops, limit in ((10, 0.1), (100, 0.1), (1000, 0.5), (10_000, 2), (30_000, 4), (100_000, 12)):
        kinds = {
            "plain": generated(stops),
            "with windows": generated(stops, timed=True),
            "with half the vans needed": generated(stops, vans=max(stops // 80, 1)),
        }
        overruns = (f"{timed_solve(kinds[kind], time_limit=limit)[1] - limit:+.3f} s {kind}" for kind in kinds)
        print(f"{stops:,} stops in {limit} s:", ", ".join(overruns), flush=True)


def write_generated(stops: int, file: Path) -> None:
    routeloom.write(generated(stops), file)


def first_runs(pythons: list[Path], rounds: int = 3) -> None:
    """The installs take turns. A round that is not counted caches Python's bytecode, as installing would."""
    with tempfile.TemporaryDirectory() as folder:
        routeloom.write(generated(100, timed=True), problem := Path(folder, "problem.json"))
        environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(Path(folder, "bytecode"))}
        times: dict[Path, list[tuple[float, float]]] = {python.absolute(): [] for python in pythons}
        for python in [*times] * (rounds + 1):
            environment["ROUTELOOM_CACHE_DIR"] = tempfile.mkdtemp(dir=folder)
            command = [str(python), "-m", "routeloom", "solve", str(problem), "--iterations", "100"]
            began, cpu_before = time.perf_counter(), sum(os.times()[2:4])
            subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=True)
            times[python].append((time.perf_counter() - began, sum(os.times()[2:4]) - cpu_before))
    for python, (_, *counted) in times.items():
        taken, cpu = map(median, zip(*counted, strict=True))
        print(f"{python}: {taken:.1f} s, {cpu:.1f} s of CPU")


def from_files(stops: int, limit: list[str]) -> None:
    """Run the command itself, so that starting, summarising and exiting count too."""
    with tempfile.TemporaryDirectory() as folder:
        problem, plan = Path(folder, "problem.json"), Path(folder, "plan.json")
        in_new_process(warm_up)
        in_new_process(write_generated, stops, problem)
        began = time.perf_counter()
        command = [sys.executable, "-m", "routeloom", "solve", str(problem), "--out", str(plan), *limit]
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
        taken = time.perf_counter() - began
        if status:
            sys.exit("The command failed, or left stops unserved.")
        found = json.loads(plan.read_bytes())
    first = found["run"]["history"][0]
    print(
        f"{stops:,} stops: {taken:.1f} s in all, {usage.ru_utime + usage.ru_stime:.1f} s of CPU, "
        f"{usage.ru_maxrss / 1024:,.0f} MB; first plan {first['seconds']:.1f} s after reading, "
        f"bettered by {1 - found['cost'] / first['cost']:.3%} in {found['run']['iterations']:,} iterations"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("mode", choices=("soft", "large", "growth", "limits", "first", "files"))
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--seconds", type=float, default=120.0, help="of a large run, or of one from files")
    parser.add_argument("--stops", type=int, default=1_000_000, help="of a run from files")
    parser.add_argument("--iterations", help="of a run from files, in place of its seconds")
    options = parser.parse_args()
    if options.mode == "soft":
        soft(options.files)
    elif options.mode == "large":
        in_new_process(warm_up)
        for file in options.files:
            print(in_new_process(long_run, file.resolve(), options.seconds), flush=True)
    elif options.mode == "first":
        first_runs([Path(sys.executable), *options.files])
    elif options.mode == "files":
        limit = ["--iterations", options.iterations] if options.iterations else ["--time-limit", str(options.seconds)]
        from_files(options.stops, limit)
    else:
        {"growth": growth, "limits": limits}[options.mode]()


if __name__ == "__main__":
    main()
