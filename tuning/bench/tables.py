"""A benchmark as the tables of a paper."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from statistics import fmean, stdev
from typing import TYPE_CHECKING, Any

from ..common import counted, flattened, shown
from ..report.typesetting import NOTHING, Bold, Table

if TYPE_CHECKING:
    from .result import Benchmark, BenchmarkRun

# More solvers than this side by side would not fit the width of a page.
WIDEST = 3


def paper_tables(benchmark: "Benchmark") -> list[Table]:
    return [
        _summary(benchmark),
        *([_tests(benchmark)] if benchmark.comparisons else []),
        *_by_problem(benchmark, "gaps", "Gap to the reference in percent", _gaps, _mean_gaps(benchmark)),
        *_by_problem(benchmark, "costs", "Cost", _costs),
        *note_tables(benchmark),
        *machine_tables(benchmark),
    ]


def _gaps(runs: Sequence["BenchmarkRun"]) -> list[float]:
    return [100 * run.gap for run in runs if run.gap is not None]


def _costs(runs: Sequence["BenchmarkRun"]) -> list[float]:
    return [run.cost for run in runs if run.cost is not None and not run.missing]


def spread(values: Sequence[float], mean: float | None = None) -> str:
    """The mean and the sample standard deviation, which a single value does not have."""
    if not values and mean is None:
        return NOTHING
    mean = fmean(values) if mean is None else mean
    digits = 2 if abs(mean) < 10_000 else 1
    return f"{mean:z,.{digits}f}" + (f" ± {stdev(values):,.{digits}f}" if len(values) > 1 else "")


def _mean_gaps(benchmark: "Benchmark") -> dict[str, str]:
    """The deviation is that of a seed's mean over the problems, among the seeds that complete them all."""
    solved = {run.problem for run in benchmark.runs if run.gap is not None}
    found = {}
    for label in benchmark.solvers:
        by_seed: dict[int, list[float]] = defaultdict(list)
        for run in benchmark.select(label):
            by_seed[run.seed] += _gaps([run])
        means = [fmean(gaps) for gaps in by_seed.values() if gaps and len(gaps) == len(solved)]
        gap = benchmark.gap(label)
        found[label] = NOTHING if gap is None else spread(means, 100 * gap)
    return found


def _summary(benchmark: "Benchmark") -> Table:
    gaps, rows = _mean_gaps(benchmark), []
    for label in benchmark.solvers:
        runs = benchmark.select(label)
        made = [run for run in runs if run.cost is not None]
        seconds, iterations = sum(run.seconds for run in made), sum(run.iterations for run in made)
        complete = f"{sum(run.status == 'complete' for run in runs)} of {len(runs)}"
        pace = f"{iterations / seconds:,.0f}" if iterations and seconds else NOTHING
        rows.append([label, gaps[label], complete, spread([run.seconds for run in made]), pace])
    seeds = len({run.seed for run in benchmark.runs})
    caption = (
        f"Runs of {benchmark.limits} on one thread, on {counted(len(benchmark.references), 'problem')} with"
        f" {counted(seeds, 'seed')}. The gap is the mean over the problems ± its standard deviation over the seeds."
    )
    return Table("summary", caption, ["Solver", "Gap (%)", "Complete", "Seconds", "Iterations/s"], rows)


def _tests(benchmark: "Benchmark") -> Table:
    def percent(share: float | None) -> str:
        return NOTHING if share is None else f"{100 * share:z.2f}"

    rows = [
        [
            label,
            percent(found.gain),
            NOTHING if found.low is None else f"{percent(found.low)} to {percent(found.high)}",
            *(
                NOTHING if p is None else f"{p:.3f}" if p >= 0.001 else "< 0.001"
                for p in (found.p_value, found.rank_p_value)
            ),
            f"{found.wins}/{found.ties}/{found.losses}",
        ]
        for label, found in benchmark.comparisons.items()
    ]
    confidence = next(iter(benchmark.comparisons.values())).confidence
    caption = (
        f"The cost saved against {benchmark.solvers[0]}, with its {100 * confidence:.3g}% confidence interval, the"
        " p-values of the paired t-test and Wilcoxon's signed-rank test, and the runs won, tied and lost."
    )
    return Table("tests", caption, ["Solver", "Saving (%)", "Interval", "p (t)", "p (rank)", "W/T/L"], rows)


def _by_problem(
    benchmark: "Benchmark",
    key: str,
    what: str,
    measure: Callable[[Sequence["BenchmarkRun"]], list[float]],
    footer: Mapping[str, str] | None = None,
) -> Iterator[Table]:
    rows = {problem: _cells(benchmark, problem, measure) for problem in benchmark.references}
    caption = f"{what}: mean ± standard deviation over the seeds with a complete plan. The least mean is in bold."
    if len(benchmark.known) < len(rows):
        caption += " A reference with * is the best cost found here; the others are best known costs."
    for number, labels in enumerate(_side_by_side(benchmark.solvers), 1):
        yield Table(
            f"{key}-{number}",
            caption,
            ["Problem", "Reference", *labels],
            [
                [problem, _reference(benchmark, problem), *map(cells.__getitem__, labels)]
                for problem, cells in rows.items()
            ],
            ["Mean", "", *map(footer.__getitem__, labels)] if footer else (),
        )


def _side_by_side(labels: Sequence[str]) -> list[Sequence[str]]:
    return [labels[first : first + WIDEST] for first in range(0, len(labels), WIDEST)]


def _reference(benchmark: "Benchmark", problem: str) -> str:
    cost = benchmark.references[problem]
    return NOTHING if cost is None else f"{cost:,.2f}".removesuffix(".00") + "*" * (problem not in benchmark.known)


def _cells(
    benchmark: "Benchmark", problem: str, measure: Callable[[Sequence["BenchmarkRun"]], list[float]]
) -> dict[str, str]:
    runs = {label: benchmark.select(label, problem) for label in benchmark.solvers}
    values = {label: measure(own) for label, own in runs.items()}
    # A mean that leaves out failed runs cannot claim to be the best.
    means = {label: round(fmean(own), 6) for label, own in values.items() if len(own) == len(runs[label])}
    cells: dict[str, str] = {}
    for label, own in values.items():
        others = Counter(run.status for run in runs[label] if run.status != "complete")
        text = spread(own) + "".join(f" ({count} {status})" for status, count in sorted(others.items()))
        cells[label] = Bold(text) if len(runs) > 1 and label in means and means[label] == min(means.values()) else text
    return cells


def note_tables(benchmark: "Benchmark") -> Iterator[Table]:
    """What the algorithms noted of their runs. A note that is a table, as of ALNS's operators, stays one."""
    plain = []
    for number, label in enumerate(benchmark.solvers, 1):
        gathered = defaultdict(list)
        for run in benchmark.select(label):
            for key, value in run.notes.items():
                gathered[key].append(value)
        for index, (key, values) in enumerate(gathered.items(), 1):
            if all(map(_is_table, values)) and key != "periods":
                yield _mean_table(f"notes-{number}-{index}", f"{label}: {key}, as means over the runs.", values)
            elif key != "periods":
                parts = [flattened(value, key) for value in values]
                names = dict.fromkeys(name for part in parts for name in part)
                plain += [[label, name, _digest([part[name] for part in parts if name in part])] for name in names]
    if plain:
        caption = "The runs' notes: the mean of each number, and how often each other value was noted."
        yield Table("notes", caption, ["Solver", "Note", "Value"], plain, labels=2)


def _is_table(note: Any) -> bool:
    return isinstance(note, Mapping) and bool(note) and all(isinstance(row, Mapping) for row in note.values())


def _mean_table(key: str, caption: str, tables: Sequence[Mapping[str, Mapping[str, Any]]]) -> Table:
    names = dict.fromkeys(name for table in tables for name in table)
    columns = dict.fromkeys(column for table in tables for row in table.values() for column in row)
    rows = [
        [name, *(_digest([table[name][c] for table in tables if c in table.get(name, ())]) for c in columns)]
        for name in names
    ]
    return Table(key, caption, ["", *columns], rows)


def _digest(values: Sequence[Any]) -> str:
    if values and all(isinstance(value, int | float) and not isinstance(value, bool) for value in values):
        mean = fmean(values)
        return f"{mean:,.0f}" if abs(mean) >= 100 else f"{mean:.3g}"
    return ", ".join(f"{text} ({count})" for text, count in Counter(map(shown, values)).most_common(3)) or NOTHING


def machine_tables(benchmark: "Benchmark") -> Iterator[Table]:
    """One for each kind of machine that made runs, which may have been on another day or in a cluster."""
    machines = Counter(tuple(run.machine.items()) for run in benchmark.runs if run.cost is not None)
    for number, (facts, count) in enumerate(machines.items(), 1):
        caption = f"The hardware and software of {count:,} of the {counted(machines.total(), 'run')} that gave a plan."
        rows = [*facts, *benchmark.peers.values()] if facts else [("Machine", "not recorded")]
        yield Table(f"machine-{number}", caption, ["Part", "Kind or version"], rows, labels=2)
