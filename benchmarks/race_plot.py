"""Draw the mean gap against time for each family in the results of `race.py`.

    python benchmarks/race_plot.py RESULTS.jsonl OUT.png

A line follows a solver's longest runs, from when all have a complete plan. A dot is the end of runs with that limit.
"""

import json
import sys
from collections import defaultdict
from pathlib import Path
from statistics import mean
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

SOLVERS = {
    "routeloom": ("Routeloom", "#0072b2"),
    "pyvrp": ("PyVRP", "#d55e00"),
    "hgs": ("HGS-CVRP", "#009e73"),
    "ortools": ("OR-Tools", "#777777"),
    "vroom": ("VROOM", "#cc79a7"),
}
# For earlier commits and other recipes.
OTHER_COLOURS = "#000000", "#e69f00", "#56b4e9", "#882255"
Run = dict[str, Any]


def gap(run: Run, cost: float) -> float:
    return 100 * (cost / run["best_known"] - 1)


def gap_at(run: Run, seconds: float) -> float:
    return gap(run, min((cost for at, cost in run["curve"] if at <= seconds), default=np.nan))


def draw(axes: Any, solver: str, by_limit: dict[float, list[Run]]) -> None:
    """Limits at which a run found no complete plan are left out."""
    label, colour = SOLVERS.get(solver, (solver, None))
    by_limit = {limit: runs for limit, runs in by_limit.items() if all(run["cost"] for run in runs)}
    if not by_limit:
        return
    ends = [mean(gap(run, run["cost"]) for run in runs) for runs in by_limit.values()]
    colour = axes.plot(list(by_limit), ends, "o", color=colour, label=label)[0].get_color()
    times = np.geomspace(0.1, max(by_limit), 120)
    axes.plot(times, [np.mean([gap_at(run, at) for run in by_limit[max(by_limit)]]) for at in times], color=colour)


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    families: dict[str, Any] = defaultdict(lambda: defaultdict(lambda: defaultdict(list)))
    runs = map(json.loads, Path(sys.argv[1]).read_text().splitlines())
    # A run that was made again replaces the earlier one.
    latest = {(run["path"], run["solver"], run["seconds"], run["threads"], run["seed"]): run for run in runs}
    for run in latest.values():
        if "cost" in run and run["best_known"] and run["threads"] == 1:
            families[Path(run["path"]).parent.name][run["solver"]][run["seconds"]].append(run)
    rows = (len(families) + 1) // 2
    figure = Figure(figsize=(10, 3.4 * rows), layout="constrained")
    for index, (family, solvers) in enumerate(families.items(), 1):
        axes = figure.add_subplot(rows, 2, index, xscale="log", yscale="log", title=family)
        axes.set_prop_cycle(color=OTHER_COLOURS)
        for solver in dict.fromkeys([*SOLVERS, *solvers]):
            draw(axes, solver, solvers[solver])
        axes.set(xlabel="Seconds", ylabel="Mean gap, %")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axis.set_major_formatter(FormatStrFormatter("%g"))
            axis.set_minor_formatter(NullFormatter())
        axes.grid(alpha=0.25)
        axes.legend(frameon=False, loc="lower left")
    figure.savefig(sys.argv[2], dpi=100)


if __name__ == "__main__":
    main()
