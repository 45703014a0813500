"""Routeloom beside other solvers and its own earlier commits, in equal time, on any folders of instances.

    python benchmarks/race.py FOLDER... [--solver routeloom --solver pyvrp] [--seconds 10] [--seeds 3]

A solver is pyvrp, vroom, hgs, ortools or routeloom[@COMMIT][:RECIPE], as in routeloom@a5247f5 or routeloom:alns.
Every plan is judged by `routeloom.check`. The best known cost, and the rounding it goes with, come from the nearest
`best_known.csv` or `reference.csv` above an instance, or else from a `.sol` beside it. Runs of the different solvers
alternate, so that a noisy machine treats them alike.

`--results FILE` keeps each run. A later call makes only the runs that the file lacks, or that `--again` names, and
shows the file's other solvers beside them. A plan of ours that beats the best known cost is saved in `out/records`.
"""

import argparse
import csv
import json
import sys
import warnings
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor, as_completed
from multiprocessing import get_context
from pathlib import Path
from statistics import geometric_mean, mean
from typing import Any, NamedTuple

from releases import built, commit_of, solve_with

import routeloom
from routeloom.tuning.peers.roster import PEERS, installed_peer
from routeloom.tuning.peers.running import run_peer
from routeloom.tuning.peers.scaled import Task, UnsupportedError

FORMAT = 1
RECORDS = Path("out", "records")
Result = dict[str, Any]


class Entry(NamedTuple):
    path: str
    solver: str
    seconds: float
    threads: int
    seed: int


def parts_of(solver: str) -> tuple[str, str, str]:
    """The name, commit and recipe in NAME[@COMMIT][:RECIPE]."""
    release, _, recipe = solver.partition(":")
    name, _, commit = release.partition("@")
    return name, commit, recipe


def known_solver(solver: str) -> str:
    """The solver's lasting name: a branch moves, so results are kept under its commit."""
    name, revision, recipe = parts_of(solver)
    if name != "routeloom":
        try:
            installed_peer(solver)
        except routeloom.InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None
    return name + (revision and f"@{commit_of(revision)}") + (recipe and f":{recipe}")


def instance_files(given: list[Path]) -> list[Path]:
    """The instances among these files, and in these folders."""
    files = (file for path in given for file in (sorted(path.rglob("*")) if path.is_dir() else [path]))
    return [file for file in files if file.suffix in (".vrp", ".tsp", ".txt", ".json")]


def load_instance(path: Path) -> tuple[routeloom.Problem, float | None]:
    """The problem and its best known cost."""
    for table in (folder / name for folder in path.parents for name in ("best_known.csv", "reference.csv")):
        if table.exists():
            rows = csv.DictReader(table.read_text(encoding="utf-8").splitlines())
            if known := [row for row in rows if table.parent / row["file"] == path and row["cost"]]:
                return routeloom.read(path, rounding=known[0].get("rounding")), min(float(row["cost"]) for row in known)
    problem, solution = routeloom.read(path), path.with_suffix(".sol")
    return problem, routeloom.check(problem, routeloom.read_plan(solution, problem)).cost if solution.exists() else None


def run(entry: Entry) -> Result:
    """One run. Its cost is `None` if the solver gave no valid, complete plan, and absent if it refuses the problem."""
    warnings.simplefilter("ignore")
    problem, best_known = load_instance(Path(entry.path))
    found = run_other(entry, problem) if entry.solver in PEERS else run_routeloom(entry, problem, best_known)
    return {"format": FORMAT, **entry._asdict(), "best_known": best_known, **found}


def run_routeloom(entry: Entry, problem: routeloom.Problem, best_known: float | None) -> Result:
    _, commit, recipe = parts_of(entry.solver)
    limits = {"time_limit": entry.seconds, "threads": entry.threads, "seed": entry.seed}
    report = solve_with(commit, problem, recipe=recipe or "default", **limits)
    if "plan" not in report:
        return {"refused": report["refused"]} if "refused" in report else {"cost": None, "error": report["error"]}
    plan = report["plan"]
    verdict = routeloom.check(problem, plan)
    error = next(iter(verdict.broken), f"{verdict.missing} stops are unserved." if verdict.missing else None)
    # Published costs are rounded.
    if not error and best_known and verdict.cost < best_known - 0.05:
        RECORDS.mkdir(parents=True, exist_ok=True)
        routeloom.write(plan, RECORDS / f"{Path(entry.path).stem}-{verdict.cost:.2f}.json")
    return {
        "cost": None if error else verdict.cost,
        "error": error,
        "routes": len(plan.routes),
        "iterations": plan.run.iterations,
        "elapsed": plan.run.seconds,
        "cpu_share": report["cpu_share"],
        "curve": [(point.seconds, point.cost) for point in plan.run.history if not point.missing],
    }


def run_other(entry: Entry, problem: routeloom.Problem) -> Result:
    try:
        found = run_peer(entry.solver, Task(problem, entry.seconds, entry.seed, Path(entry.path)))
    except UnsupportedError as refusal:
        return {"refused": str(refusal)}
    error = found.error or (f"{found.missing} stops are unserved." if found.missing else None)
    return {
        "cost": None if error else found.cost,
        "error": error,
        "excused": found.excused,
        "routes": found.routes,
        "iterations": found.iterations,
        "elapsed": found.seconds,
        "cpu_share": found.cpu_seconds / found.seconds if found.cpu_seconds else None,
        "curve": found.curve,
    }


def with_gaps(results: list[Result]) -> list[Result]:
    """The runs that were made, with gaps in percent: to the best known cost, or else to the best found here."""
    made = [result for result in results if "cost" in result]
    best: dict[str, float] = {}
    for result in made:
        if result["cost"]:
            best[result["path"]] = result["best_known"] or min(result["cost"], best.get(result["path"], result["cost"]))
    return [result | {"gap": result["cost"] and 100 * (result["cost"] / best[result["path"]] - 1)} for result in made]


def cell(runs: list[Result]) -> str:
    """The mean gap of the runs with a plan, their iterations a second as a geometric mean, and how many had none."""
    solved = [run for run in runs if run["gap"] is not None]
    paces = [run["iterations"] / run.get("elapsed", run["seconds"]) for run in solved if run.get("iterations")]
    gap = f"{mean(run['gap'] for run in solved):.3f}%" if solved else "-"
    pace = f"{geometric_mean(paces):,.0f}/s" if paces else ""
    return f"{gap:>9}{pace:>11} {f'({len(runs) - len(solved)} failed)' if len(solved) < len(runs) else '':11}"


def report(results: list[Result], solvers: list[str]) -> None:
    instances: dict[str, list[Result]] = defaultdict(list)
    families: dict[str, list[Result]] = defaultdict(list)
    for result in with_gaps(results):
        instances[result["path"]].append(result)
        families[f"mean of {Path(result['path']).parent.name}"].append(result)
    print(f"{'':24}", *(f"{solver:>20}{'':12}" for solver in solvers))
    for title, runs in [*((Path(path).stem, instances[path]) for path in sorted(instances)), *families.items()]:
        print(f"{title:24}", *(cell([run for run in runs if run["solver"] == solver]) for solver in solvers))
    for remark in dict.fromkeys(filter(None, map(remark_on, results))):
        print(remark)
    if shares := [result["cpu_share"] / result["threads"] for result in results if result.get("cpu_share")]:
        print(f"Runs had {mean(shares):.0%} of their cores on average, and at least {min(shares):.0%}.")


def remark_on(result: Result) -> str | None:
    """What the table hides: why a run has no cost, or that it took much more than its time."""
    elapsed = result.get("elapsed", 0)
    overran = f"took {elapsed:.1f} s." if elapsed > 1.2 * result["seconds"] + 1 else None
    remark = result.get("refused") or result.get("error") or overran
    return remark and f"{Path(result['path']).stem}, {result['solver']}: {remark}"


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("instances", nargs="+", type=Path, help="files, or folders of them")
    parser.add_argument("--solver", action="append", type=known_solver, help="routeloom and pyvrp if unset")
    parser.add_argument("--seconds", type=float, default=10.0)
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--threads", type=int, default=1, help="for Routeloom; the peers use one")
    parser.add_argument("--jobs", type=int, default=1, help="runs at once")
    parser.add_argument("--results", type=Path, help="a JSON Lines file of the runs")
    parser.add_argument("--again", action="append", type=known_solver, default=[], help="a solver to run afresh")
    return parser.parse_args()


def main() -> None:
    options = parse_options()
    solvers = list(
        dict.fromkeys([*(options.solver or ([] if options.again else ["routeloom", "pyvrp"])), *options.again])
    )
    files = instance_files(options.instances)

    def entries_of(solvers: list[str]) -> list[Entry]:
        return [
            Entry(str(file.resolve()), solver, options.seconds, 1 if solver in PEERS else options.threads, seed)
            for seed in range(1, options.seeds + 1)
            for file in files
            for solver in solvers
        ]

    kept = options.results.read_text().splitlines() if options.results and options.results.exists() else []
    done = {Entry(*(result[key] for key in Entry._fields)): result for result in map(json.loads, kept)}
    waiting = [e for e in entries_of(solvers) if "cost" not in done.get(e, ()) or e.solver in options.again]
    for commit in {parts_of(entry.solver)[1] for entry in waiting} - {""}:
        built(commit)
    # Each solver runs in a process of its own in turn, so none inherits memory or threads from another.
    pool = ProcessPoolExecutor(options.jobs, get_context("spawn"))
    try:
        futures = {pool.submit(run, entry): entry for entry in waiting}
        for future in as_completed(futures):
            entry = futures[future]
            if error := future.exception():
                print(f"{Path(entry.path).stem}, {entry.solver}: not run: {error}", file=sys.stderr)
                continue
            done[entry] = future.result()
            if options.results:
                with options.results.open("a") as file:
                    print(json.dumps(done[entry]), file=file)
    finally:
        pool.shutdown(cancel_futures=True)
    shown = [entry for entry in entries_of(list(dict.fromkeys([*solvers, *(e.solver for e in done)]))) if entry in done]
    report([done[entry] for entry in shown], list(dict.fromkeys([*solvers, *(entry.solver for entry in shown)])))


if __name__ == "__main__":
    main()
