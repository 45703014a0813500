"""What a paper's module is given, and what it reports."""

from collections.abc import Iterable
from pathlib import Path

from attrs import frozen

from routeloom import Plan


@frozen
class Setup:
    """`data` is the folder that holds `cases/` and `benchmarks/`, if there is one."""

    seeds: range
    data: Path | None


@frozen
class Finding:
    """One row of the table. `holds` is `None` where the paper gives nothing to judge by."""

    claim: str
    paper: str
    ours: str
    holds: bool | None


def gap(plan: Plan, reference: float) -> float:
    """By how many percent the plan costs more than the reference; infinite if it leaves out a required stop."""
    return 100 * (plan.cost / reference - 1) if plan.status == "complete" else float("inf")


def as_table(findings: Iterable[Finding]) -> Iterable[str]:
    """The lines of a Markdown table, each as soon as it is known."""
    yield "| Claim | Paper | Here | Holds |"
    yield "|---|---|---|---|"
    verdicts = {True: "yes", False: "**no**", None: "–"}  # noqa: RUF001
    for finding in findings:
        yield f"| {finding.claim} | {finding.paper} | {finding.ours} | {verdicts[finding.holds]} |"
