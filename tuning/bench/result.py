"""What a campaign found."""

import csv
import io
import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from statistics import fmean
from typing import Any

from attrs import evolve, field, frozen

from ...core import Recipe, RouteloomError, write_atomically
from ..common import FilePath, counted
from ..comparison import Comparison, Pair, compare
from ..problems import Entry
from ..report.typesetting import latex, markdown
from ..runs import Job, Outcome
from .journal import FORMAT
from .tables import paper_tables

COLUMNS = (
    *("problem", "recipe", "seed", "status", "cost", "missing", "gap_percent", "reference", "reference_is"),
    *("routes", "seconds", "iterations", "time_limit", "rounding", "error", "format", "notes"),
)


@frozen(kw_only=True)
class BenchmarkRun:
    """One run of the recipe or peer with the label `recipe`.

    `gap` is the share by which the cost exceeds the problem's reference; only a complete plan has one. `notes` are
    the algorithm's, as in a plan's `run.notes`, and `machine` has the hardware and the versions.
    """

    problem: str
    recipe: str
    seed: int
    cost: float | None
    missing: int
    gap: float | None = None
    routes: int
    seconds: float
    iterations: int
    time_limit: float | None
    rounding: str
    error: str | None
    # The seconds, cost and missing stops of each improvement.
    curve: tuple[tuple[float, float, int], ...] = field(repr=False)
    notes: Mapping[str, Any] = field(factory=dict, repr=False, hash=False)
    machine: Mapping[str, str] = field(factory=dict, repr=False, hash=False)
    # A peer could not be given the problem.
    refused: bool = False

    @property
    def status(self) -> str:
        if self.refused:
            return "refused"
        return "failed" if self.cost is None else "partial" if self.missing else "complete"


@frozen(kw_only=True)
class Benchmark:
    """The result of `bench`. As text, it is the verdicts.

    `references` has each problem's best known cost, or else the best found here; `known` names the former.
    `comparisons` sets each other recipe, and each peer, against the first recipe. `peers` has each one's title and
    version.
    """

    runs: tuple[BenchmarkRun, ...] = field(repr=False)
    recipes: Mapping[str, Recipe] = field(repr=False)
    references: Mapping[str, float | None] = field(repr=False)
    known: frozenset[str] = field(repr=False)
    comparisons: Mapping[str, Comparison]
    limits: str
    peers: Mapping[str, tuple[str, str]] = field(factory=dict, repr=False)

    @property
    def solvers(self) -> list[str]:
        """The labels of the recipes, then of the peers."""
        return [*self.recipes, *self.peers]

    def select(self, recipe: str | None = None, problem: str | None = None) -> list[BenchmarkRun]:
        return [run for run in self.runs if recipe in (None, run.recipe) and problem in (None, run.problem)]

    def gap(self, recipe: str, problem: str | None = None) -> float | None:
        """A recipe's mean gap on one problem, or the mean of those; `None` unless each has a complete plan."""
        if problem is not None:
            gaps = [run.gap for run in self.select(recipe, problem) if run.gap is not None]
            return fmean(gaps) if gaps else None
        # A problem that no recipe completes says nothing. Leaving out any other would flatter whoever fails it.
        solved = {run.problem for run in self.runs if run.gap is not None}
        means = [self.gap(recipe, name) for name in self.references if name in solved]
        return None if not means or None in means else fmean(mean for mean in means if mean is not None)

    def verdict(self, recipe: str) -> str:
        """A sentence on how a recipe compares with the first."""
        found = self.comparisons[recipe]
        verbs = {"better": "is better than", "worse": "is worse than", "unclear": "is not shown to differ from"}
        sample = counted(found.problems, "problem") if found.problems > 1 else "the seeds of one problem"
        test = "" if found.p_value is None else f" Paired t-test of the costs over {sample}: p = {found.p_value:.2g}."
        return f"{recipe} {verbs[found.verdict]} {next(iter(self.recipes))}: it {found}.{test}"

    def __str__(self) -> str:
        return "\n".join(map(self.verdict, self.comparisons))

    def write_csv(self, path: FilePath) -> None:
        """Write a row for each run."""
        text = io.StringIO()
        writer = csv.writer(text)
        writer.writerow(COLUMNS)
        for run in self.runs:
            reference = self.references[run.problem]
            derived = {
                "gap_percent": None if run.gap is None else 100 * run.gap,
                "reference": reference,
                "reference_is": "best known" if run.problem in self.known else reference and "best found",
                "format": FORMAT,
                "notes": json.dumps(run.notes) if run.notes else None,
            }
            writer.writerow(_cell(derived[name] if name in derived else getattr(run, name)) for name in COLUMNS)
        write_atomically(path, text.getvalue().encode(errors="replace"))

    def write_report(self, path: FilePath) -> None:
        """Write a page of HTML that needs no other file and no network."""
        from .page import benchmark_page

        write_atomically(path, benchmark_page(self).encode(errors="replace"))

    def write_markdown(self, path: FilePath) -> None:
        """Write tables of the gaps, costs, tests, notes, versions and hardware."""
        write_atomically(path, markdown(paper_tables(self)).encode(errors="replace"))

    def write_latex(self, path: FilePath) -> None:
        """Write the same tables for a LaTeX document that uses booktabs and longtable."""
        write_atomically(path, latex(paper_tables(self)).encode(errors="replace"))

    def write_figures(self, folder: FilePath) -> list[Path]:
        """Write convergence and performance profiles as PDF files into a folder, and return their paths."""
        try:
            from .figures import figures
        except ImportError:
            raise RouteloomError('PDF figures need matplotlib: pip install "routeloom[plots]".') from None
        files = {Path(folder, name): content for name, content in figures(self).items()}
        for path, content in files.items():
            write_atomically(path, content)
        return list(files)


def _cell(value: Any) -> Any:
    """A spreadsheet would take some names for formulas."""
    return f"'{value}" if isinstance(value, str) and value.lstrip()[:1] in tuple("=+-@") else value


def assemble(
    results: Iterable[tuple[Entry, str, Job, Outcome]],
    recipes: Mapping[str, Recipe],
    known: Mapping[str, float | None],
    limits: str,
    peers: Mapping[str, tuple[str, str]],
) -> Benchmark:
    """The benchmark of these runs. `known` has every problem, in order."""
    labels = [*recipes, *peers]
    runs: dict[tuple[str, str], list[BenchmarkRun]] = {(problem, label): [] for problem in known for label in labels}
    outcomes: dict[tuple[str, str], list[Outcome]] = {key: [] for key in runs}
    for entry, label, job, outcome in results:
        runs[entry.label, label].append(_run(entry, label, job, outcome))
        outcomes[entry.label, label].append(outcome)
    references = {
        problem: cost or _least(run for label in labels for run in runs[problem, label])
        for problem, cost in known.items()
    }
    first, *others = labels

    def pairs(label: str) -> dict[str, Sequence[Pair]]:
        taken = [problem for problem in known if not runs[problem, label][0].refused]
        return {name: list(zip(outcomes[name, first], outcomes[name, label], strict=True)) for name in taken}

    paired = {label: found for label in others if (found := pairs(label))}

    return Benchmark(
        runs=tuple(_with_gap(run, references[run.problem]) for group in runs.values() for run in group),
        recipes=recipes,
        references=references,
        known=frozenset(problem for problem, cost in known.items() if cost),
        comparisons={label: compare(found, len(paired)) for label, found in paired.items()},
        limits=limits,
        peers=peers,
    )


def _run(entry: Entry, recipe: str, job: Job, outcome: Outcome) -> BenchmarkRun:
    return BenchmarkRun(
        problem=entry.label,
        recipe=recipe,
        seed=job.seed,
        cost=outcome.cost if outcome.error is None else None,
        missing=outcome.missing,
        routes=outcome.routes,
        seconds=outcome.seconds,
        iterations=outcome.iterations,
        time_limit=job.time_limit,
        rounding=entry.problem.rounding,
        error=outcome.error,
        curve=outcome.curve,
        notes=outcome.notes,
        machine=outcome.machine,
        refused=outcome.refused and job.peer is not None,
    )


def _least(runs: Iterable[BenchmarkRun]) -> float | None:
    return min((run.cost for run in runs if run.cost is not None and not run.missing), default=None)


def _with_gap(run: BenchmarkRun, reference: float | None) -> BenchmarkRun:
    if run.cost is None or run.missing or not reference:
        return run
    return evolve(run, gap=round(run.cost / reference - 1, 12) + 0.0)
