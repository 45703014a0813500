"""Routeloom beside other solvers, in equal time, on any folders of instances.

    python benchmarks/race.py FOLDER... [--solver routeloom --solver pyvrp] [--seconds 10] [--seeds 3]

Every plan is priced by `routeloom.check`. The best known cost, and the rounding it goes with, come from the nearest
`best_known.csv` or `reference.csv` above an instance, or else from a `.sol` beside it. Runs of the different solvers
alternate, so that a noisy machine treats them alike. `--results FILE` keeps each run, and a second call resumes.
"""

import argparse
import csv
import json
import time
import warnings
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

from peers import PEERS, UnsupportedError

import routeloom

FORMAT = 1


class Entry(NamedTuple):
    path: str
    solver: str
    seconds: float
    threads: int
    seed: int


def load_instance(path: Path) -> tuple[routeloom.Problem, float | None]:
    """The problem and its best known cost."""
    for table in (folder / name for folder in path.parents for name in ("best_known.csv", "reference.csv")):
        if table.exists():
            rows = csv.DictReader(table.read_text(encoding="utf-8").splitlines())
            if known := [row for row in rows if table.parent / row["file"] == path and row["cost"]]:
                return routeloom.read(path, rounding=known[0].get("rounding")), min(float(row["cost"]) for row in known)
    problem, solution = routeloom.read(path), path.with_suffix(".sol")
    return problem, routeloom.check(problem, routeloom.read_plan(solution, problem)).cost if solution.exists() else None


def run(entry: Entry) -> dict[str, Any]:
    """One run. Its cost is `None` if the solver found no complete plan, and absent if it cannot take the problem."""
    warnings.simplefilter("ignore")
    problem, best_known = load_instance(Path(entry.path))
    result = {"format": FORMAT, **entry._asdict(), "best_known": best_known}
    began, cpu = time.perf_counter(), time.process_time()
    if entry.solver == "routeloom":
        plan = routeloom.solve(problem, time_limit=entry.seconds, threads=entry.threads, seed=entry.seed)
        assert plan.run is not None
        verdict = routeloom.check(problem, plan)
        complete = not (verdict.broken or verdict.missing)
        curve = [(point.seconds, point.cost) for point in plan.run.history if not point.missing]
        result["iterations"] = plan.run.iterations
    else:
        try:
            routes, curve = PEERS[entry.solver](problem, entry.seconds, entry.seed)
        except UnsupportedError:
            return result
        # A peer's own verdict stands: its times, rounded to 0.001, may miss a limit by that rounding.
        verdict = routeloom.check(problem, routes)
        complete = not verdict.missing
    result["cpu_share"] = (time.process_time() - cpu) / (time.perf_counter() - began)
    return result | {"cost": verdict.cost if complete else None, "curve": curve}


def gaps(results: list[dict[str, Any]]) -> dict[str, dict[str, list[float | None]]]:
    """Per instance and solver, each run's gap in percent: to the best known cost, or else to the best found here."""
    found: dict[str, dict[str, list[float | None]]] = defaultdict(lambda: defaultdict(list))
    for result in results:
        if "cost" in result:
            costs = (other["cost"] for other in results if other["path"] == result["path"] and other.get("cost"))
            best = result["best_known"] or min(costs, default=1.0)
            found[result["path"]][result["solver"]].append(result["cost"] and 100 * (result["cost"] / best - 1))
    return found


def report(results: list[dict[str, Any]], solvers: list[str]) -> None:
    def cell(values: list[float | None]) -> str:
        solved = [value for value in values if value is not None]
        failed = f" ({len(values) - len(solved)} failed)" if len(solved) < len(values) else ""
        return f"{mean(solved):.3f}%{failed}" if solved else failed or "-"

    families: dict[str, dict[str, list[float | None]]] = defaultdict(lambda: defaultdict(list))
    print(f"{'':24}", *(f"{solver:>18}" for solver in solvers))
    for path, by_solver in gaps(results).items():
        print(f"{Path(path).stem:24}", *(f"{cell(by_solver[solver]):>18}" for solver in solvers))
        for solver in solvers:
            families[Path(path).parent.name][solver] += by_solver[solver]
    for family, by_solver in families.items():
        print(f"{'mean of ' + family:24}", *(f"{cell(by_solver[solver]):>18}" for solver in solvers))
    shares = [result["cpu_share"] / result["threads"] for result in results if "cpu_share" in result]
    print(f"Runs had {mean(shares):.0%} of their cores on average, and at least {min(shares):.0%}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("instances", nargs="+", type=Path, help="files, or folders of them")
    parser.add_argument("--solver", action="append", choices=["routeloom", *PEERS], help="routeloom and pyvrp if unset")
    parser.add_argument("--seconds", type=float, default=10.0)
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--threads", type=int, default=1, help="for Routeloom; the peers use one")
    parser.add_argument("--jobs", type=int, default=1, help="runs at once")
    parser.add_argument("--results", type=Path, help="a JSON Lines file of the runs")
    options = parser.parse_args()
    solvers = options.solver or ["routeloom", "pyvrp"]
    files = [file for given in options.instances for file in (sorted(given.rglob("*")) if given.is_dir() else [given])]
    entries = [
        Entry(str(file.resolve()), solver, options.seconds, options.threads if solver == "routeloom" else 1, seed)
        for seed in range(1, options.seeds + 1)
        for file in files
        if file.suffix in (".vrp", ".tsp", ".txt", ".json")
        for solver in solvers
    ]
    kept = options.results.read_text().splitlines() if options.results and options.results.exists() else []
    done = {Entry(*(result[key] for key in Entry._fields)): result for result in map(json.loads, kept)}
    waiting = [entry for entry in entries if entry not in done]
    # A process per run, so that none inherits memory or threads from another.
    with ProcessPoolExecutor(options.jobs, get_context("spawn"), max_tasks_per_child=1) as pool:
        for entry, result in zip(waiting, pool.map(run, waiting), strict=True):
            done[entry] = result
            if options.results:
                with options.results.open("a") as file:
                    print(json.dumps(result), file=file)
    report([done[entry] for entry in entries], solvers)


if __name__ == "__main__":
    main()
