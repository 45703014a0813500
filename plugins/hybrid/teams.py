"""Algorithms side by side: apart in a portfolio, and passing solutions on in an exchange."""

from collections.abc import Sequence
from math import ceil

from attrs import frozen

from ...core import Algorithm, Context, InputError, Search, Snapshot, parameter
from .common import check_parts
from .crew import Crew
from .transfers import Transfer


@frozen
class Portfolio(Algorithm):
    """Run the members independently, on threads, and keep the best result."""

    name = "portfolio"
    members: tuple[Algorithm, ...] = parameter(help="The algorithms; one may appear several times")
    shares: tuple[float, ...] = parameter((), above=0, help="Their parts of a budget of iterations; equal if empty")

    def check(self) -> None:
        check_parts(self.members, "members", shares=self.shares)

    def start(self, context: Context, starts: Sequence[Snapshot]) -> Search:
        return Crew(self.members, self.shares, context, starts)


@frozen
class Exchange(Algorithm):
    """Run the members side by side, on threads, and let them pass solutions on after each round."""

    name = "exchange"
    members: tuple[Algorithm, ...] = parameter(help="The algorithms; one may appear several times")
    rules: tuple[Transfer, ...] = parameter(("broadcast",), help="Which solutions go to whom")
    turns: tuple[int, ...] = parameter((), at_least=1, help="Each member's iterations in a round")
    rounds: int = parameter(
        20, at_least=1, tune=(2, 200), log=True, help="Without turns, into how many rounds the budget is divided"
    )

    def check(self) -> None:
        check_parts(self.members, "members", turns=self.turns)
        for index, rule in enumerate(self.rules):
            try:
                rule.check_members(len(self.members))
            except InputError as error:
                raise error.at(f"rules.{index}") from None

    def start(self, context: Context, starts: Sequence[Snapshot]) -> Search:
        return _Trade(self, context, starts)


class _Trade(Crew):
    def __init__(self, settings: Exchange, context: Context, starts: Sequence[Snapshot]) -> None:
        super().__init__(settings.members, settings.turns, context, starts)
        self.settings, self.round = settings, 1
        self.turns: Sequence[int] = settings.turns
        if not self.turns and context.budget.iterations is not None:
            parts = [member.context.budget.iterations or 1 for member in self.members]
            self.turns = [ceil(part / settings.rounds) for part in parts]

    def goals(self) -> Sequence[int | None]:
        return [self.round * turn for turn in self.turns] or super().goals()

    def meet(self) -> None:
        is_over = not self.behind() if self.turns else self.context.budget.progress * self.settings.rounds >= self.round
        if not is_over or self.context.budget.interrupted:
            return
        due = [rule for rule in self.settings.rules if self.round % rule.every == 0]
        for receiver, snapshot in [delivery for rule in due for delivery in rule.deliveries(self.members)]:
            self.members[receiver].receive(snapshot)
        self.round += 1
