"""Whether one recipe beats another, from pairs of runs with the same problem and seed."""

import math
from collections.abc import Mapping, Sequence
from statistics import fmean, stdev
from typing import Literal

from attrs import frozen

from .common import counted
from .runs import Outcome

RISK = 0.05
Pair = tuple[Outcome, Outcome]
Verdict = Literal["better", "worse", "unclear"]


@frozen(kw_only=True)
class Comparison:
    """A challenger against a baseline. Pairs of figures have the baseline's first.

    `gain` is the share of the cost that the challenger saves, as a geometric mean over problems; `low` and `high`
    bound it with the probability `confidence`. They rest on the pairs that serve equally many stops, and are `None`
    if there are too few. `p_value` is the paired t-test's and `rank_p_value` Wilcoxon's signed-rank test's.
    """

    verdict: Verdict
    gain: float | None
    low: float | None
    high: float | None
    confidence: float
    p_value: float | None
    rank_p_value: float | None
    problems: int
    pairs: int
    wins: int
    ties: int
    losses: int
    missing: tuple[int, int]
    failures: tuple[int, int]
    seconds: tuple[float, float]

    def __str__(self) -> str:
        """What the challenger does, as a phrase to follow its name."""
        parts = []
        if self.gain is not None:
            amount = f"{abs(self.gain):.2%} {'less' if self.gain > 0 else 'more'}" if self.gain else "the same"
            parts.append(f"costs {amount} ({self._interval})")
        if self.missing[0] != self.missing[1]:
            parts.append(f"leaves {counted(self.missing[1], 'stop')} unserved in all, against {self.missing[0]}")
        if any(self.failures):
            parts.append(f"fails in {counted(self.failures[1], 'run')}, against {self.failures[0]}")
        return " and ".join(parts)

    @property
    def _interval(self) -> str:
        if self.low is None or self.high is None:
            return "too few runs for a confidence interval"
        return f"{100 * self.confidence:.3g}% confidence interval of the saving: {self.low:.2%} to {self.high:.2%}"


def compare(pairs: Mapping[str, Sequence[Pair]], looks: int = 1) -> Comparison:
    """Compare by problem: runs on one problem are alike, and counting each would overstate the evidence.

    With a single problem, its seeds are the sample. `looks` comparisons share the risk of a false verdict.
    """
    risk = RISK / looks
    every = [pair for group in pairs.values() for pair in group]
    samples = list(pairs.values()) if len(pairs) > 1 else [[pair] for pair in every]
    sound = [[(a, b) for a, b in sample if a.error is None and b.error is None] for sample in samples]
    ran = [pair for sample in sound for pair in sample]
    alike = [[(a, b) for a, b in sample if a.missing == b.missing] for sample in sound]
    ratios = [_log_ratio(sample) for sample in alike if sample]
    interval, p_value = _interval(ratios, risk)
    missing = sum(a.missing for a, _ in ran), sum(b.missing for _, b in ran)
    failures = sum(a.error is not None for a, _ in every), sum(b.error is not None for _, b in every)
    # Not failing comes first, then serving stops, then cost.
    failed = [fmean((b.error is not None) - (a.error is not None) for a, b in sample) for sample in samples]
    unserved = [fmean(_sign(b.missing - a.missing) for a, b in sample) for sample in sound if sample]
    evidence = [(_interval(failed, risk)[0], failures), (_interval(unserved, risk)[0], missing), (interval, (0, 0))]
    ranks = [_sign(b.missing - a.missing) or _sign(_log_ratio([(a, b)])) for a, b in ran]
    return Comparison(
        verdict=_verdict(evidence),
        gain=_saving(fmean(ratios)) if ratios else None,
        low=None if interval is None else _saving(interval[1]),
        high=None if interval is None else _saving(interval[0]),
        confidence=1 - risk,
        p_value=p_value,
        rank_p_value=_rank_p_value(ratios),
        problems=len(pairs),
        pairs=len(every),
        wins=ranks.count(-1),
        ties=ranks.count(0),
        losses=ranks.count(1),
        missing=missing,
        failures=failures,
        seconds=(fmean(a.seconds for a, _ in ran), fmean(b.seconds for _, b in ran)) if ran else (0.0, 0.0),
    )


def _verdict(evidence: Sequence[tuple[tuple[float, float] | None, tuple[int, int]]]) -> Verdict:
    """The first measure whose interval excludes zero decides, unless the totals so far lean the other way."""
    leanings = set()
    for interval, (baseline, challenger) in evidence:
        leanings.add(_sign(challenger - baseline))
        if interval is not None and interval[1] < 0:
            return "unclear" if 1 in leanings else "better"
        if interval is not None and interval[0] > 0:
            return "unclear" if -1 in leanings else "worse"
    return "unclear"


def _sign(value: float) -> int:
    return (value > 0) - (value < 0)


def _saving(log_ratio: float) -> float:
    return 0.0 - math.expm1(min(log_ratio, 50.0))


def _log_ratio(sample: Sequence[Pair]) -> float:
    baseline, challenger = (fmean(pair[side].cost for pair in sample) for side in (0, 1))
    floor = 1e-6 * max(abs(baseline), abs(challenger)) or 1.0
    # The same routes, summed in another order, differ in the last digits.
    return round(math.log(max(challenger, floor) / max(baseline, floor)), 10)


def _interval(values: Sequence[float], risk: float) -> tuple[tuple[float, float] | None, float | None]:
    """Student's interval for the mean, and the p-value of its being zero."""
    from scipy.stats import t

    if len(values) < 2:
        return None, None
    mean, error, freedom = fmean(values), stdev(values) / math.sqrt(len(values)), len(values) - 1
    if error == 0 and mean != 0 and 2.0**-freedom > risk and float(mean).is_integer():
        # A few counts that happen to agree have no spread, yet prove no more than as many tosses of a coin.
        return None, None
    reach = float(t.ppf(1 - risk / 2, freedom)) * error
    return (mean - reach, mean + reach), 2 * float(t.sf(abs(mean) / error, freedom)) if error else float(mean == 0)


def _rank_p_value(values: Sequence[float]) -> float | None:
    from scipy.stats import wilcoxon

    if len(values) < 2:
        return None
    differing = [value for value in values if value]
    return float(wilcoxon(differing).pvalue) if len(differing) > 1 else 1.0
