"""A study's report: the held-out comparison, the history, the importance of parameters, and every trial."""

from collections.abc import Mapping, Sequence
from itertools import accumulate
from statistics import fmean, median
from typing import TYPE_CHECKING, Any

from ..common import counted, flattened
from ..comparison import Pair, compare
from ..report.charts import Chart, Line, Mark, chart
from ..report.page import render

if TYPE_CHECKING:
    from .result import Tuning


def study_page(tuning: "Tuning", pairs: Mapping[str, Sequence[Pair]]) -> str:
    before, after = flattened(tuning.start.as_dict()), flattened(tuning.recipe.as_dict())
    changes = [
        (key, before.get(key, ""), after.get(key, "")) for key in after | before if before.get(key) != after.get(key)
    ]
    return render(
        "study.html",
        tuning=tuning,
        problems=[_row(label, group) for label, group in pairs.items()],
        history=_history(tuning),
        changes=changes,
    )


def _row(label: str, pairs: Sequence[Pair]) -> dict[str, Any]:
    ran = [[pair[side].cost for pair in pairs if pair[side].error is None] for side in (0, 1)]
    return {
        "label": label,
        "costs": [fmean(costs) if costs else None for costs in ran],
        "found": compare({label: pairs}),
    }


def _history(tuning: "Tuning") -> Chart:
    scores = {trial.number: trial.score for trial in tuning.trials if trial.score is not None}
    complete = [trial.number for trial in tuning.trials if trial.state == "complete"]
    best = list(zip(complete, accumulate((scores[number] for number in complete), min), strict=True))
    last, lowest = tuning.trials[-1].number, min(scores.values())
    # A few terrible trials must not flatten the differences among the good ones.
    top = max(1.0, lowest + 4 * (median(scores.values()) - lowest))
    shown = [score for score in scores.values() if score <= top] + [1.0]
    marks = []
    for trial in tuning.trials:
        result = "failed" if trial.score is None else f"{trial.score:.4f} over {counted(trial.runs, 'run')}"
        height = float("inf") if trial.score is None else trial.score
        marks.append(Mark(trial.number, height, trial.state, f"Trial {trial.number}: {result}"))
    lines = [
        Line([(0, 1), (last, 1)], "start", "The starting recipe"),
        Line([*best, (last, best[-1][1])], "s0", "Best so far"),
    ]
    return chart("The score of each trial", ("Trial", (0, last)), ("Score", shown), lines, marks, whole_x=True)
