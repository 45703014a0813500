"""The winner against the starting recipe, on problems and seeds that had no say in choosing it."""

import math
from collections.abc import Mapping
from typing import Any

from ..common import OnProgress
from ..comparison import Pair
from ..executors.executor import Executor
from ..runs import Outcome
from .design import Design
from .storage import Store

PREFIX = "routeloom:comparison:"
PAIRS, LEAST_SEEDS = 12, 3
_KEPT = ("cost", "missing", "seconds", "error")


def held_out_seeds(design: Design, count: int | None) -> range:
    count = count or max(LEAST_SEEDS, math.ceil(PAIRS / len(design.held_out or design.problems)))
    return range(max(design.seeds) + 1, max(design.seeds) + 1 + count)


def run_held_out(
    store: Store,
    design: Design,
    winner: int,
    recipe: Mapping[str, Any],
    seeds: range,
    executor: Executor,
    progress: OnProgress,
) -> tuple[dict[str, list[Pair]], int]:
    """The pairs of runs by problem, and how many winners of this study have been put to this test."""
    entries, key = design.held_out or design.problems, f"{PREFIX}{winner}"
    results: dict[str, dict[str, Any]] = store.study.user_attrs.get(key, {})
    sides = [("start", design.start.as_dict()), ("winner", recipe)]
    # The sides run next to each other and take turns to go first, so that a busy spell slows both alike.
    jobs = {
        f"{entry.digest} {seed} {side}": design.limits.job(entry, document, seed)
        for seed in seeds
        for index, entry in enumerate(entries)
        for side, document in (sides if (seed + index) % 2 else sides[::-1])
    }
    left = [(name, job) for name, job in jobs.items() if name not in results]
    for done, (name, outcome) in enumerate(executor.run_all(left), len(jobs) - len(left) + 1):
        store.confirm_owner()
        results[name] = {part: getattr(outcome, part) for part in _KEPT}
        store.study.set_user_attr(key, results)
        progress(done / len(jobs), f"comparing the winner with the start, {done} of {len(jobs)} runs")

    def pair(case: str) -> Pair:
        return Outcome(**results[f"{case} start"]), Outcome(**results[f"{case} winner"])

    looks = sum(name.startswith(PREFIX) for name in store.study.user_attrs)
    return {entry.label: [pair(f"{entry.digest} {seed}") for seed in seeds] for entry in entries}, looks
