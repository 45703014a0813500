"""Algorithms side by side: apart in a portfolio, and passing solutions on in an exchange."""

from collections.abc import Sequence
from math import ceil

from attrs import frozen

from ...core import Algorithm, Context, InputError, Search, Snapshot, parameter
from .common import check_parts
from .parallel import ParallelSearches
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
        return ParallelSearches(self.members, self.shares, context, starts)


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
    in_turn: bool = parameter(
        False, help="Whether the members take their turns one by one, each getting its solutions just before its own"
    )
    end_with_first: bool = parameter(False, help="Whether it ends with the round in which any member has finished")

    def check(self) -> None:
        check_parts(self.members, "members", turns=self.turns)
        if self.in_turn and not self.turns:
            raise InputError("in_turn: give turns, which are each member's iterations in a round.")
        for index, rule in enumerate(self.rules):
            try:
                rule.check_members(len(self.members))
            except InputError as error:
                raise error.at(f"rules.{index}") from None

    def start(self, context: Context, starts: Sequence[Snapshot]) -> Search:
        return _ExchangeSearch(self, context, starts)


class _ExchangeSearch(ParallelSearches):
    """A round has one phase, in which all members work; or, if they work in turn, a phase for each."""

    def __init__(self, settings: Exchange, context: Context, starts: Sequence[Snapshot]) -> None:
        super().__init__(settings.members, settings.turns, context, starts)
        self.settings, self.round, self.phase, self.is_cut_short = settings, 1, 0, False
        positions = range(len(self.members))
        self.phases = [range(position, position + 1) for position in positions] if settings.in_turn else [positions]
        self.turns: Sequence[int] = settings.turns
        if not self.turns and context.budget.iterations is not None:
            parts = [member.context.budget.iterations or 1 for member in self.members]
            self.turns = [ceil(part / settings.rounds) for part in parts]

    def goals(self) -> Sequence[int | None]:
        waiting_from = self.phases[self.phase].stop
        goals = [(self.round - (position >= waiting_from)) * turn for position, turn in enumerate(self.turns)]
        return goals or super().goals()

    def synchronise(self) -> None:
        is_over = not self.behind() if self.turns else self.context.budget.progress * self.settings.rounds >= self.round
        if not is_over or self.context.budget.interrupted:
            return
        self.phase = (self.phase + 1) % len(self.phases)
        due = [rule for rule in self.settings.rules if self.round % rule.every == 0]
        for receiver, snapshot in [delivery for rule in due for delivery in rule.deliveries(self.members)]:
            if len(self.phases) == 1 or receiver == self.phase:
                self.members[receiver].receive(snapshot)
        if self.phase == 0:
            self.round += 1
            self.is_cut_short = self.settings.end_with_first and any(member.finished for member in self.members)

    def has_ended(self) -> bool:
        return self.is_cut_short or super().has_ended()
