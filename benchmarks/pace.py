"""Iterations a second beside an earlier commit's, to within about a percent even on a noisy machine. For Linux.

    python benchmarks/pace.py COMMIT FOLDER... [--seconds 10] [--seeds 2] [--jobs 1]

A shared machine's speed drifts by more from one run to the next than most changes gain. So the two solvers take turns
on one core, each paused while the other runs, and are timed by processor time. Each gets about `--seconds` of it.
"""

import argparse
import os
import signal
import subprocess
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from math import log, sqrt
from pathlib import Path
from queue import SimpleQueue
from statistics import geometric_mean, stdev

from race import instance_files, load_instance
from releases import Run, built, commit_of, running

import routeloom

# Long enough that filling the caches again costs little, and short enough that both meet the same noise.
TURN_SECONDS = 0.05


def paused(run: Run, core: int) -> Run:
    """The run, stopped until its first turn and tied to the core."""
    run.process.send_signal(signal.SIGSTOP)
    os.sched_setaffinity(run.process.pid, {core})
    return run


def take_turns(processes: list["subprocess.Popen[bytes]"]) -> None:
    """Let paused processes run one at a time until all have ended."""
    while any(process.returncode is None for process in processes):
        for process in processes:
            process.send_signal(signal.SIGCONT)
            with suppress(subprocess.TimeoutExpired):
                process.wait(TURN_SECONDS)
            process.send_signal(signal.SIGSTOP)


def paces(problem: routeloom.Problem, commit: str, seconds: float, seed: int, core: int) -> list[float]:
    """The iterations per processor second of the installed Routeloom, and of the commit."""
    options = {"time_limit": 2 * seconds, "threads": 1, "seed": seed}
    with ExitStack() as stack:
        runs = [paused(stack.enter_context(running(side, problem, options)), core) for side in (None, commit)]
        take_turns([run.process for run in runs])
        reports = [run.outcome() for run in runs]
    if failed := [report for report in reports if "plan" not in report]:
        raise SystemExit(f"{problem.name}: {failed[0].get('refused') or failed[0]['error']}")
    return [each["plan"].run.iterations / (each["plan"].run.seconds * each["cpu_share"]) for each in reports]


def summary(ratios: list[float]) -> str:
    """Their geometric mean, and its standard error."""
    error = f" ± {stdev(map(log, ratios)) / sqrt(len(ratios)):.3f}" if len(ratios) > 1 else ""
    return f"{geometric_mean(ratios):.3f}{error}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("commit", type=commit_of)
    parser.add_argument("instances", nargs="+", type=Path, help="files, or folders of them")
    parser.add_argument("--seconds", type=float, default=10.0)
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--jobs", type=int, default=1, help="pairs at once, each on a core of its own")
    given = parser.parse_args()
    built(given.commit)
    free_cores: SimpleQueue[int] = SimpleQueue()
    for core in os.sched_getaffinity(0):
        free_cores.put(core)

    def measure(file: Path, seed: int) -> list[float]:
        core = free_cores.get()
        try:
            return paces(load_instance(file)[0], given.commit, given.seconds, seed, core)
        finally:
            free_cores.put(core)

    runs = [(file, seed) for file in instance_files(given.instances) for seed in range(1, given.seeds + 1)]
    families = defaultdict(list)
    with ThreadPoolExecutor(given.jobs) as pool:
        for (file, seed), (ours, theirs) in zip(runs, pool.map(lambda run: measure(*run), runs), strict=True):
            families[file.parent.name].append(ours / theirs)
            print(f"{file.stem}, seed {seed}: {ours:,.0f} against {theirs:,.0f}, {ours / theirs:.3f}", flush=True)
    for family, ratios in families.items():
        print(f"mean of {family}: {summary(ratios)}")


if __name__ == "__main__":
    main()
