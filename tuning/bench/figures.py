"""A benchmark's figures as PDF files, sized for a paper. They need matplotlib."""

import io
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from matplotlib import rc_context
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

from .curves import TARGET, Convergence, convergence, cost_ratios, time_ratios

if TYPE_CHECKING:
    from .result import Benchmark

# Okabe and Ito's colours. With dashes and markers, the lines can be told apart in grey too.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
DASHES = ("-", "--", "-.", ":")
MARKERS = "os^Dv"
WIDTH, COLUMNS, PANELS = 5.5, 3, 12
# Publishers refuse the default Type 3 fonts. A name with dollar signs is not a formula.
STYLE: dict[Any, Any] = {"pdf.fonttype": 42, "font.size": 8, "text.parse_math": False, "text.usetex": False}
Styles = Mapping[str, Mapping[str, Any]]


def figures(benchmark: "Benchmark") -> dict[str, bytes]:
    """The content of each file, by its name. A profile compares solvers, so one solver has none."""
    styles = {
        label: {"color": COLOURS[n % len(COLOURS)], "linestyle": DASHES[n % len(DASHES)], "linewidth": 1.2}
        | {"marker": MARKERS[n % len(MARKERS)], "markersize": 3.5}
        for n, label in enumerate(benchmark.solvers)
    }
    with rc_context(STYLE):
        pages = {"convergence.pdf": [_overall(benchmark, styles)]}
        if len(benchmark.references) > 1:
            pages["convergence-by-problem.pdf"] = list(_by_problem(benchmark, styles))
        if len(styles) > 1:
            pages["profile-cost.pdf"] = [_cost_profile(benchmark, styles)]
            pages["profile-time.pdf"] = [_time_profile(benchmark, styles)]
        return {name: _pdf(content) for name, content in pages.items()}


def _pdf(pages: Iterable[Figure]) -> bytes:
    file = io.BytesIO()
    with PdfPages(file, metadata={"CreationDate": None}) as document:
        for page in pages:
            document.savefig(page)  # type: ignore[no-untyped-call, unused-ignore]
    return file.getvalue()


def _page(styles: Styles, height: float) -> Figure:
    """An empty figure with the legend below it."""
    columns = max(1, min(len(styles), 80 // (max(map(len, styles)) + 8)))
    figure = Figure(figsize=(WIDTH, height + 0.17 * math.ceil(len(styles) / columns)), layout="constrained")
    handles = [Line2D([], [], **style) for style in styles.values()]
    figure.legend(handles, list(styles), loc="outside lower center", ncols=columns, frameon=False, handlelength=3)
    return figure


def _draw_convergence(axes: Any, found: Convergence, styles: Styles) -> None:
    for label, line in found.lines.items():
        if line:
            axes.plot(*zip(*line, strict=True), markevery=[len(line) - 1], **styles[label])
    low, high = min(found.heights), max(found.heights)
    margin = 0.04 * (high - low) or 0.01
    axes.set(xlim=(0, 1.02 * found.end), ylim=(low - margin, high + margin))
    axes.grid(alpha=0.25)


def _overall(benchmark: "Benchmark", styles: Styles) -> Figure:
    found = convergence(benchmark, None)
    figure = _page({label: styles[label] for label in found.lines} or styles, 3.0)
    _draw_convergence(figure.add_subplot(xlabel=found.across, ylabel="Mean gap (%)"), found, styles)
    return figure


def _by_problem(benchmark: "Benchmark", styles: Styles) -> Iterator[Figure]:
    problems = list(benchmark.references)
    for first in range(0, len(problems), PANELS):
        shown = problems[first : first + PANELS]
        columns = min(COLUMNS, len(problems))
        rows = math.ceil(len(shown) / columns)
        figure = _page(styles, 1.7 * rows + 0.2)
        for index, problem in enumerate(shown):
            found = convergence(benchmark, problem)
            axes = figure.add_subplot(rows, columns, index + 1, xlabel=found.across)
            axes.set_title(problem, fontsize=8)
            axes.set_ylabel("" if index % columns else "Mean gap (%)")
            _draw_convergence(axes, found, styles)
        yield figure


def _cost_profile(benchmark: "Benchmark", styles: Styles) -> Figure:
    figure = _page(styles, 3.0)
    excess = {label: [100 * (ratio - 1) for ratio in ratios] for label, ratios in cost_ratios(benchmark).items()}
    end = 1.08 * _largest(excess) or 1.0
    axes = figure.add_subplot(xlabel="Cost above that of the best solver (%)", xlim=(-0.01 * end, end))
    _draw_profile(axes, excess, 0.0, end, styles)
    return figure


def _time_profile(benchmark: "Benchmark", styles: Styles) -> Figure:
    figure, ratios = _page(styles, 3.0), time_ratios(benchmark)
    end = max(1.3 * _largest(ratios), 2.0)
    across = f"Time to come within {TARGET:.0%} of the best cost found, over that of the quickest solver"
    axes = figure.add_subplot(xlabel=across, xscale="log", xlim=(end**-0.01, end))
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter(FormatStrFormatter("%g"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    _draw_profile(axes, ratios, 1.0, end, styles)
    return figure


def _largest(values: Mapping[str, Sequence[float]]) -> float:
    return max((value for own in values.values() for value in own if value < math.inf), default=0.0)


def _draw_profile(axes: Any, values: Mapping[str, Sequence[float]], start: float, end: float, styles: Styles) -> None:
    """For each solver, the share of its values that are at most the one on the horizontal axis."""
    for label, own in values.items():
        steps = [*sorted({start, *(value for value in own if value < math.inf)}), end]
        shares = [sum(value <= step for value in own) / len(own) for step in steps]
        axes.plot(steps, shares, drawstyle="steps-post", markevery=[0, len(steps) - 2], **styles[label])
    axes.set(ylabel="Share of the runs", ylim=(-0.02, 1.02))
    axes.grid(alpha=0.25)
