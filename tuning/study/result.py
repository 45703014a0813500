"""What a study found."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from attrs import field, frozen

from ...core import Recipe, write_atomically
from ..common import FilePath, counted
from ..comparison import Comparison, Pair


@frozen(kw_only=True)
class Trial:
    """`score` is the mean over the runs that were made; 1 is the starting recipe's. `values` are what was drawn."""

    number: int
    state: Literal["complete", "pruned", "failed"]
    score: float | None
    runs: int
    values: Mapping[str, Any]
    error: str | None


@frozen(kw_only=True)
class Tuning:
    """The result of `tune`. As text, it is the verdict.

    `recipe` is that of the trial `winner`. If no trial beat `start`, that is trial 0 and there is no `comparison`.
    """

    recipe: Recipe = field(repr=False)
    start: Recipe = field(repr=False)
    winner: int
    comparison: Comparison | None
    trials: tuple[Trial, ...] = field(repr=False)
    importance: Mapping[str, float] = field(repr=False)
    space: Mapping[str, str] = field(repr=False)
    problems: tuple[str, ...] = field(repr=False)
    held_out: tuple[str, ...] = field(repr=False)
    seeds: tuple[int, ...] = field(repr=False)
    limits: str = field(repr=False)
    _pairs: Mapping[str, Sequence[Pair]] = field(repr=False)

    @property
    def improved(self) -> bool:
        """Whether the gain held on what the study never saw."""
        return self.comparison is not None and self.comparison.verdict == "better"

    def __str__(self) -> str:
        if self.comparison is None:
            return f"No real gain: the starting recipe is the best of {counted(len(self.trials), 'trial')}."
        found = self.comparison
        seeds = counted(found.pairs // found.problems, "unseen seed")
        if self.held_out:
            where = f"On {counted(found.problems, 'unseen problem')} with {seeds}"
        else:
            where = f"With {seeds}, but on the {'problem' if found.problems == 1 else 'problems'} it was tuned on"
        sentences = ["A real gain." if self.improved else "No real gain.", f"{where}, the tuned recipe {found}."]
        if not self.improved:
            doubt = "It is worse" if found.verdict == "worse" else "That could be chance"
            sentences.append(f"{doubt}: keep the starting recipe.")
        elif not self.held_out or found.problems == 1:
            sentences.append("Whether that holds for other problems is not known: give more of them.")
        if found.seconds[1] > 1.1 * found.seconds[0] + 0.02:
            sentences.append(f"Its runs took {found.seconds[1]:.3g} s on average, against {found.seconds[0]:.3g} s.")
        return " ".join(sentences)

    def write_recipe(self, path: FilePath) -> None:
        """Write the winner as a recipe, with the verdict as its first comment."""
        heading = f"Tuned on {counted(len(self.problems), 'problem')} for runs of {self.limits}. {self}"
        comment = "".join(f"# {line}\n" for line in textwrap.wrap(heading, 118))
        write_atomically(path, (comment + self.recipe.as_toml()).encode())

    def write_report(self, path: FilePath) -> None:
        """Write a page of HTML that needs no other file and no network."""
        from .page import study_page

        write_atomically(path, study_page(self, self._pairs).encode(errors="replace"))
