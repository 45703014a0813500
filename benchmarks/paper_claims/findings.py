"""What a paper's module is given, and what it reports."""

from collections.abc import Iterable, Sequence
from math import inf
from pathlib import Path
from statistics import mean

from attrs import frozen

from routeloom import Plan


@frozen
class Setup:
    """`data` is the folder that holds `cases/`, if there is one. `thorough` adds the slowest experiments."""

    seeds: range
    data: Path | None
    thorough: bool


@frozen
class Result:
    """What one recipe achieved. `holds` is `None` where the paper gives nothing to judge by."""

    text: str
    holds: bool | None = None

    def __str__(self) -> str:
        return {True: "yes: ", False: "**no**: ", None: ""}[self.holds] + self.text


@frozen
class Finding:
    """One row of the table, with a result for each of the paper's recipes."""

    claim: str
    paper: str
    results: Sequence[Result]


def gap(plan: Plan, reference: float) -> float:
    """By how many percent the plan costs more than the reference; infinite if it leaves out a required stop."""
    return 100 * (plan.cost / reference - 1) if plan.status == "complete" else inf


def mean_gap(gaps: Sequence[float]) -> str:
    """The mean gap of the complete plans, and how many plans were not."""
    finite = [each for each in gaps if each < inf]
    parts = [f"{mean(finite):z.1f}%"] if finite else []
    parts += [f"{len(gaps) - len(finite)} of {len(gaps)} partial"] if len(finite) < len(gaps) else []
    return ", ".join(parts)


def as_table(recipes: Sequence[str], findings: Iterable[Finding]) -> Iterable[str]:
    """The lines of a Markdown table, each as soon as it is known."""
    yield f"| Claim | Paper | {' | '.join(f'`{recipe}`' for recipe in recipes)} |"
    yield "|---" * (2 + len(recipes)) + "|"
    for finding in findings:
        yield f"| {finding.claim} | {finding.paper} | {' | '.join(map(str, finding.results))} |"
