"""Compare a built-in ruin operator with a copy of it in an outside package.

    python benchmarks/outside_operator.py [PROBLEM] [--iterations N] [--repeats N]

Both run the same search from the same seed, in turns, and are timed by processor time. The script also lists what
the copy adds to an otherwise warm compile cache.
"""

import argparse
import inspect
import os
import re
import statistics
import tempfile
import time
from pathlib import Path

import routeloom
from routeloom.core import Ruin, registry_with
from routeloom.testing import sample_problems

BUILT_IN, COPY = "strings", "copied-strings"
HOOK = """

from routeloom.core import hookimpl


@hookimpl
def routeloom_components(register):
    register({name})
"""


def copy_operator(folder: Path) -> Path:
    """Write the built-in's source as a package of its own, changing only its imports and its name."""
    original = registry_with().named(Ruin)[BUILT_IN]
    file, package = Path(inspect.getfile(original)), folder / "outside_strings"
    package.mkdir()

    def source_of(path: Path) -> str:
        return re.sub(r"from \.+core import", "from routeloom.core import", path.read_text(encoding="utf-8"))

    source = source_of(file).replace(f'name = "{BUILT_IN}"', f'name = "{COPY}"') + HOOK.format(name=original.__name__)
    (package / "__init__.py").write_text(source, encoding="utf-8")
    for sibling in re.findall(r"^from \.(\w+) import", source, re.MULTILINE):
        (package / f"{sibling}.py").write_text(source_of(file.with_stem(sibling)), encoding="utf-8")
    return package


def run(problem: routeloom.Problem, ruin: str, iterations: int, package: Path) -> tuple[float, float]:
    """The processor seconds of one search, and its cost."""
    began = time.process_time()
    plan = routeloom.solve(
        problem, settings={"algorithm.ruin": ruin}, iterations=iterations, threads=1, plugins=[package]
    )
    return time.process_time() - began, plan.cost


def compare(problem: routeloom.Problem, iterations: int, repeats: int, scratch: Path) -> None:
    package, cache = copy_operator(scratch), scratch / "cache"
    os.environ["ROUTELOOM_CACHE_DIR"] = str(cache)
    run(problem, BUILT_IN, 10, package)
    warm = set(cache.rglob("*.bin"))
    run(problem, COPY, 10, package)
    added = sorted(file.name.rsplit("-", 1)[0] for file in set(cache.rglob("*.bin")) - warm)
    print(f"The kernel and built-ins compiled {len(warm)} functions. The copy added: {', '.join(added)}.")

    seconds: dict[str, list[float]] = {BUILT_IN: [], COPY: []}
    costs = set()
    for repeat in range(repeats):
        for ruin in (BUILT_IN, COPY) if repeat % 2 else (COPY, BUILT_IN):
            taken, cost = run(problem, ruin, iterations, package)
            seconds[ruin].append(taken)
            costs.add(cost)
    if len(costs) > 1:
        raise SystemExit(f"The two searches differ, so their times do not compare. Costs: {sorted(costs)}")
    for ruin, taken in seconds.items():
        print(f"{ruin:>15}: {iterations / statistics.median(taken):,.0f} iterations per processor second")
    ratios = [copy / built_in for copy, built_in in zip(seconds[COPY], seconds[BUILT_IN], strict=True)]
    low, middle, high = statistics.quantiles(ratios, n=4)
    print(f"The copy takes {middle:.3f} times as long (quartiles {low:.3f} to {high:.3f} over {repeats} pairs).")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("problem", nargs="?", help="any problem file; by default, 300 random stops with capacities")
    parser.add_argument("--iterations", type=int, default=50_000)
    parser.add_argument("--repeats", type=int, default=21)
    given = parser.parse_args()
    problem = routeloom.read(given.problem) if given.problem else sample_problems(300)[0]
    with tempfile.TemporaryDirectory() as scratch:
        compare(problem, given.iterations, given.repeats, Path(scratch))


if __name__ == "__main__":
    main()
