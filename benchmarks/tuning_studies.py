"""What tuning gains, and how its throughput grows with workers.

    python benchmarks/tuning_studies.py grid [--seconds S]
    python benchmarks/tuning_studies.py solomon FOLDER [--recipe sa] [--trials N] [--seconds S]
    python benchmarks/tuning_studies.py scaling [--runs N] [--where local|cluster|both]

`grid` sets tuning against the 27 points of Firouzi et al.'s Taguchi study. `solomon` tunes on a third of the Solomon
problems in FOLDER and tests on the rest. `scaling` counts the runs of 1 s that a study finishes with one worker and
with two; it needs two idle cores, and the cluster extra unless --where is local.
"""

import argparse
import itertools
import statistics
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from paper_claims.problems import firouzi_problem

from routeloom import tuning
from routeloom.core import Recipe, load_recipe, parameters, registry_with
from routeloom.tuning.comparison import compare
from routeloom.tuning.runs import Outcome

FACTORS = {
    "algorithm.mutation.rate": (0.01, 0.05, 0.1),
    "algorithm.population": (50, 75, 100),
    "algorithm.generations": (25, 50, 100),
}
RUNS_PER_POINT = 10


def grid(seconds: float, unseen: int, workers: int | None) -> None:
    points = {
        " / ".join(map(str, values)): load_recipe("ga-fleet", registry_with(), dict(zip(FACTORS, values, strict=True)))
        for values in itertools.product(*FACTORS.values())
    }
    seen = [firouzi_problem(seed) for seed in range(RUNS_PER_POINT)]
    common: dict[str, Any] = {"seeds": 1, "time_limit": seconds, "workers": workers}
    trial = tuning.bench(seen, points, **common)
    picked = min(points, key=lambda point: rank(trial, point))
    print(f"The grid takes {len(trial.runs)} runs and picks {picked} (mutation rate / population / generations).")

    tuned: dict[str, Recipe] = {}
    three = {"only": True, "space": {key: declared_range(key) for key in FACTORS}}
    for label, space in (("tuned", None), ("tuned, three factors", three)):
        budget: dict[str, Any] = {"trials": 1000, "runs": len(trial.runs), "holdout": [], "holdout_seeds": 1}
        study = tuning.tune(seen, "ga-fleet", space=space, study=None, **budget, **common)
        tuned[label] = study.recipe
        print(f"{label}: {len(study.trials)} trials in {sum(trial.runs for trial in study.trials)} runs.")
        print("   ", dict(study.trials[study.winner].values))

    # All 27 points run again, so that tuning also meets the one that hindsight would pick.
    test = tuning.bench([firouzi_problem(1000 + seed) for seed in range(unseen)], points | tuned, seed=100, **common)
    hindsight = min(points, key=lambda point: rank(test, point))
    for label in dict.fromkeys([*tuned, picked, hindsight]):
        missing, gap = rank(test, label)
        print(f"{label}: {gap:.2%} above the best found on {unseen} unseen problems, {missing} stops unserved.")
    for label, (role, point) in itertools.product(tuned, {"the grid's pick": picked, "hindsight's": hindsight}.items()):
        pairs = {
            first.problem: [(outcome(first), outcome(second))]
            for first, second in zip(test.select(point), test.select(label), strict=True)
        }
        found = compare(pairs)
        print(f"Against {role}, {point}, {label} {found}: {found.verdict}.")


def declared_range(key: str) -> dict[str, Any]:
    """A study file's rule that opens a parameter over the range that its component declares."""
    *path, name = key.split(".")
    holder: Any = load_recipe("ga-fleet", registry_with())
    for step in path:
        holder = getattr(holder, step)
    return dict(zip(("low", "high"), parameters(type(holder))[name].tune or (), strict=True))


def rank(benchmark: tuning.Benchmark, recipe: str) -> tuple[int, float]:
    runs = benchmark.select(recipe)
    return sum(run.missing for run in runs), statistics.fmean(run.gap for run in runs if run.gap is not None)


def outcome(run: Any) -> Outcome:
    return Outcome(cost=run.cost or 0.0, missing=run.missing, error=run.error)


def solomon(folder: Path, recipe: str, trials: int, seconds: float, workers: int | None, out: Path | None) -> None:
    files = sorted(folder.glob("*.txt"))
    seen = files[1::3]
    unseen = [file for file in files if file not in seen]
    limits: dict[str, Any] = {"trials": trials, "time_limit": seconds, "seeds": 1, "holdout_seeds": 3}
    study = tuning.tune(seen, recipe, holdout=unseen, study=None, workers=workers, **limits)
    print(f"{len(study.trials)} trials in {sum(trial.runs for trial in study.trials)} runs on {len(seen)} problems.")
    print(study, dict(study.trials[study.winner].values), study.comparison, sep="\n    ")
    if out is not None:
        study.write_report(out)


@contextmanager
def dask_cluster(workers: int) -> Iterator[str]:
    from distributed import LocalCluster

    with LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        yield cluster.scheduler_address


def throughput(runs: int, **where: Any) -> float:
    """Runs per second in a study in SQLite, from the end of the starting recipe's trial to the end of the last."""
    ended: list[float] = []

    def log(sentence: str) -> None:
        if sentence.startswith("Trial"):
            ended.append(time.perf_counter())

    problems = [firouzi_problem(seed, stops=60, vehicles=30) for seed in range(2)]
    with tempfile.TemporaryDirectory() as folder:
        options: dict[str, Any] = {"holdout": [], "holdout_seeds": 1, "seeds": 1, "time_limit": 1.0, "log": log}
        study = tuning.tune(problems, trials=1 + runs // 2, study=Path(folder, "study.db"), **options, **where)
    return sum(trial.runs for trial in study.trials[1:]) / (ended[-1] - ended[0])


def scaling(runs: int, where: str) -> None:
    for place in ("local", "cluster") if where == "both" else (where,):
        rates = []
        for workers in (1, 2):
            if place == "local":
                rates.append(throughput(runs * workers, workers=workers))
            else:
                with dask_cluster(workers) as address:
                    rates.append(throughput(runs * workers, cluster=address))
        one, two = rates
        print(f"{place}: {one:.3f} runs a second with one worker, {two:.3f} with two: {two / one:.2f}x")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    modes = parser.add_subparsers(dest="mode", required=True)
    on_grid, on_solomon, on_scaling = (modes.add_parser(name) for name in ("grid", "solomon", "scaling"))
    for mode in (on_grid, on_solomon):
        mode.add_argument("--seconds", type=float, default=0.2, help="of each run")
        mode.add_argument("--workers", type=int)
    on_grid.add_argument("--unseen", type=int, default=20, help="how many problems to test on")
    on_solomon.add_argument("folder", type=Path)
    on_solomon.add_argument("--recipe", default="sa")
    on_solomon.add_argument("--trials", type=int, default=50)
    on_solomon.add_argument("--out", type=Path, help="where to write the report")
    on_scaling.add_argument("--runs", type=int, default=12, help="for each worker")
    on_scaling.add_argument("--where", choices=("local", "cluster", "both"), default="both")
    arguments = vars(parser.parse_args())
    studies: dict[str, Any] = {"grid": grid, "solomon": solomon, "scaling": scaling}
    studies[arguments.pop("mode")](**arguments)


if __name__ == "__main__":
    main()
