"""A study's design: all that must stay the same for its trials to be comparable."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from attrs import evolve, frozen

from ...core import InputError, Recipe
from ..common import flattened, listed, shown, warn
from ..executors.needs import Needs
from ..problems import Entry
from ..runs import Limits
from .space import Table, outline

# Pruning needs a few runs of a trial before it can save the rest.
RUNS_PER_TRIAL = 10


@frozen(kw_only=True)
class Design:
    start: Recipe
    space: Table
    problems: tuple[Entry, ...]
    held_out: tuple[Entry, ...]
    seeds: tuple[int, ...]
    limits: Limits
    needs: Needs

    @property
    def cases(self) -> list[tuple[Entry, int]]:
        """The runs of a trial. A position in this list is the step under which Optuna holds the run's score."""
        return [(entry, seed) for seed in self.seeds for entry in self.problems]

    def as_dict(self) -> dict[str, Any]:
        return {
            "recipe": self.start.as_dict(),
            "space": outline(self.space),
            "problems": [[entry.label, entry.digest] for entry in self.problems],
            "held_out": [[entry.label, entry.digest] for entry in self.held_out],
            "seeds": list(self.seeds),
            "time_limit": self.limits.time_limit,
            "iterations": self.limits.iterations,
            "versions": self.needs.versions,
        }


def default_seeds(problem_count: int) -> int:
    return math.ceil(RUNS_PER_TRIAL / problem_count)


def split(entries: Sequence[Entry]) -> tuple[tuple[Entry, ...], tuple[Entry, ...]]:
    """Hold out a third, evenly through the order of size and name, so that both sides have every sort of problem."""
    ordered = sorted(entries, key=lambda entry: (len(entry.problem.stops), entry.label))
    total = len(ordered)
    count = max(total // 3, min(total // 2, 2))
    held = {int((number + 0.5) * total / count) for number in range(count)}
    return tuple(e for at, e in enumerate(ordered) if at not in held), tuple(ordered[at] for at in sorted(held))


def resumed(design: Design, stored: Mapping[str, Any], place: str, own_split: bool) -> Design:
    """The design with the stored order of problems, or an `InputError` that says how the two differ.

    With `own_split` the caller chose the held-out problems; otherwise the stored choice stands.
    """
    now = design.as_dict()
    faults = list(_problem_changes(stored, now, own_split))
    faults += _changes("starting recipe", flattened(stored["recipe"]), flattened(now["recipe"]))
    faults += _changes("search space", stored["space"], now["space"])
    if (earlier := Limits(stored["time_limit"], stored["iterations"])) != design.limits:
        faults.append(f"its runs had {earlier}, not {design.limits}.")
    if not faults and stored["seeds"] != now["seeds"]:
        faults.append(f"its seeds were {listed(map(str, stored['seeds']))}, not {listed(map(str, now['seeds']))}.")
    if faults:
        advice = "Its scores would not compare with new ones: repeat the first command, or choose another study."
        raise InputError(*(f"{place}: cannot resume: {fault}" for fault in faults), advice)
    if changed := [name for name, version in now["versions"].items() if stored["versions"].get(name) != version]:
        warn(f"the code of {listed(changed)} has changed since the study began; earlier trials keep their scores.")
    entries = {entry.digest: entry for entry in (*design.problems, *design.held_out)}
    problems, held_out = (tuple(entries[digest] for _, digest in stored[side]) for side in ("problems", "held_out"))
    return evolve(design, problems=problems, held_out=held_out)


def _problem_changes(stored: Mapping[str, Any], now: Mapping[str, Any], own_split: bool) -> Iterator[str]:
    old, new = ({digest: label for label, digest in side["problems"] + side["held_out"]} for side in (stored, now))
    gone = [label for digest, label in old.items() if digest not in new]
    added = [label for digest, label in new.items() if digest not in old]
    if changed := [label for label in gone if label in added]:
        yield f"these problems have changed, or are read with other options: {listed(changed)}."
    if absent := [label for label in gone if label not in added]:
        yield f"these of its problems are not given: {listed(absent)}."
    if unregistered := [label for label in added if label not in gone]:
        yield f"these problems are not in it: {listed(unregistered)}."
    held, held_now = ({digest for _, digest in side["held_out"]} for side in (stored, now))
    if own_split and not (gone or added) and held != held_now:
        yield f"it holds out other problems: {listed(label for label, _ in stored['held_out']) or 'none'}."


def _changes(what: str, old: Mapping[str, Any], new: Mapping[str, Any]) -> list[str]:
    def told(side: Mapping[str, Any], key: str) -> str:
        return shown(side[key]) if key in side else "absent"

    keys = [key for key in {**old, **new} if old.get(key) != new.get(key)]
    differences = listed((f"{key} was {told(old, key)} and is {told(new, key)}" for key in keys), 3)
    return [f"its {what} differs: {differences}."] if keys else []
