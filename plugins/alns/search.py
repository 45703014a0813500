"""Adaptive large neighbourhood search, after Ropke and Pisinger (2006)."""

from collections.abc import Mapping, Sequence
from math import inf
from typing import Any

from attrs import frozen

from ...core import (
    Acceptance,
    Algorithm,
    Construction,
    Context,
    InputError,
    Insertion,
    Polish,
    Ruin,
    Search,
    Snapshot,
    Solution,
    Struct,
    WeightSchedule,
    best_snapshot,
    commit,
    cost_change,
    first_solution,
    inlined,
    keep_if_best,
    kernel,
    load,
    memory,
    parameter,
    rollback,
    score,
    set_penalty_weights,
    tidy_routes,
)
from .selection import ACCEPTED, BEST, BETTER, MAX_OPERATORS, REJECTED, OperatorSelection
from .statistics import Tally, as_table, count_step, new_tally
from .stopwatch import Stopwatch, lap, new_stopwatch

INSERTIONS = (
    "cheapest-first",
    {"name": "cheapest-first", "noise": 1.0},
    "regret",
    {"name": "regret", "noise": 1.0},
    {"name": "regret", "routes": 3},
)


class Standing(Struct):
    """The score of the best solution. Until that is complete, no step may break a limit."""

    missing: int
    cost: float


@inlined
def _conclude(solution: Solution, standing: Standing, change: float, is_kept: bool) -> tuple[int, float]:
    """Commit or roll back. Returns the step's outcome, and what it took off the best cost."""
    if not is_kept:
        rollback(solution)
        return REJECTED, 0.0
    commit(solution)
    if keep_if_best(solution):
        rank = score(solution)
        gain = standing.cost - rank.cost if rank.missing == standing.missing else 0.0
        standing.missing, standing.cost = rank.missing, rank.cost
        return BEST, gain
    # A step that only rebuilds what it ruined earns nothing.
    return REJECTED if abs(change) < 1e-6 * solution.model.unit_cost else BETTER if change < 0 else ACCEPTED, 0.0


@frozen
class AdaptiveSearch(Algorithm):
    """Adaptive large neighbourhood search: each step takes one of several ruins and insertions, by their past success.

    It uses one thread. The run's notes give each operator's uses, gains and time.
    """

    name = "alns"
    construction: Construction = parameter("nearby-insertion", help="Builds the first solution")
    ruins: tuple[Ruin, ...] = parameter(("random", "worst", "related", "route"), help="The ways to take stops out")
    insertions: tuple[Insertion, ...] = parameter(INSERTIONS, help="The ways to put them back")
    selection: OperatorSelection = parameter("roulette", tune=("roulette", "bandit"), help="Chooses among each")
    polish: tuple[Polish, ...] = parameter(("fleet",), help="Improvements made before a step is judged")
    acceptance: Acceptance = parameter(
        {"name": "annealing", "start": 4.0, "end": 0.1},
        tune=("annealing", "record-to-record", "late-acceptance"),
        help="Judges the step",
    )
    weights: WeightSchedule = parameter("adaptive", help="Moves the penalty weights")
    valid_share: float = parameter(
        0.35,
        above=0,
        at_most=1,
        tune=(0.05, 1),
        help="The share of steps in which each kind of limit should hold; at 1, no step may break one",
    )
    head_start: float = parameter(
        0.4, at_least=0, at_most=1, help="The progress at which to begin when given a solution, so as not to melt it"
    )
    # A second copy, since ruins and insertions are chosen apart.
    insertion_selection: OperatorSelection = memory(lambda self, model: self.selection)
    ruin_tally: Tally = memory(lambda self, model: new_tally(len(self.ruins)))
    insertion_tally: Tally = memory(lambda self, model: new_tally(len(self.insertions)))
    stopwatch: Stopwatch = memory(lambda self, model: new_stopwatch())
    standing: Standing = memory(lambda self, model: Standing())

    def check(self) -> None:
        for name, operators in (("ruins", self.ruins), ("insertions", self.insertions)):
            if not 1 <= len(operators) <= MAX_OPERATORS:
                raise InputError(f"{name}: expected 1 to {MAX_OPERATORS} of them, got {len(operators)}.")

    def start(self, context: Context, starts: Sequence[Snapshot]) -> Search:
        return _AdaptiveRun(self, context, starts)

    @kernel
    def iterate(self, solution: Solution, iterations: int, progress: float, pace: float, is_strict: bool) -> None:
        """Take steps, each of which adds `pace` to the progress."""
        window = max(int(min(solution.scope_size, 0.002 / pace)), 10)
        for iteration in range(iterations):
            reached = min(progress + iteration * pace, 1.0)
            ruin = self.selection.choose(solution, len(self.ruins))
            insertion = self.insertion_selection.choose(solution, len(self.insertions))
            if not (0 <= ruin < len(self.ruins) and 0 <= insertion < len(self.insertions)):
                self.selection._refuse_choice()
            solution.allowance = self.acceptance.allowance(solution, reached)
            lap(self.stopwatch)
            self.ruins[ruin].ruin(solution)
            tidy_routes(solution)
            ruin_seconds = lap(self.stopwatch)
            self.insertions[insertion].recreate(solution)
            insertion_seconds = lap(self.stopwatch)
            # No polish makes up for a stop that was left out.
            if cost_change(solution) < solution.allowance + solution.model.missing_cost / 2:
                for index in range(len(self.polish)):
                    self.polish[index].polish(solution)
            change = cost_change(solution)
            outcome, gain = _conclude(
                solution, self.standing, change, self.acceptance.accept(solution, change, reached)
            )
            self.selection.learn(ruin, outcome)
            self.insertion_selection.learn(insertion, outcome)
            count_step(self.ruin_tally, ruin, outcome, gain, ruin_seconds)
            count_step(self.insertion_tally, insertion, outcome, gain, insertion_seconds)
            if not is_strict:
                self.weights.update(solution, reached, self.valid_share, window, 0.0)


class _AdaptiveRun(Search):
    """While required stops wait in the pool, every limit is kept. After that, limits may be broken at a penalty."""

    stride = 100

    def __init__(self, settings: AdaptiveSearch, context: Context, starts: Sequence[Snapshot]) -> None:
        self.settings, self.bound = settings, context.bind(settings)
        self.head_start, self.is_strict = settings.head_start if starts else 0.0, True
        self.solution = first_solution(context, self.bound.construction, starts)
        context.make_feasible(self.solution)
        set_penalty_weights(self.solution, inf)
        self._adopt()

    def _adopt(self) -> None:
        """The solution is feasible, and is the best so far."""
        keep_if_best(self.solution)
        _, self.bound.standing.missing, self.bound.standing.cost = score(self.solution)

    def step(self, iterations: int) -> int:
        budget = self.context.budget
        if self.is_strict and self.settings.valid_share < 1 and self.bound.standing.missing == 0:
            set_penalty_weights(self.solution, 1.0)
            self.is_strict = False
        # Under a time limit, the pace so far stands for that to come.
        pace = 1 / budget.iterations if budget.iterations else budget.progress / (budget.done + 100)
        slope = 1 - self.head_start
        progress = self.head_start + slope * budget.progress
        self.bound.iterate(self.solution, iterations, progress, slope * pace, self.is_strict)
        return iterations

    def best(self) -> Snapshot:
        return best_snapshot(self.solution)

    def receive(self, snapshot: Snapshot) -> None:
        if snapshot.score.beats(self.best().score):
            load(self.solution, snapshot)
            self._adopt()

    def notes(self) -> Mapping[str, Any]:
        return {
            "ruins": as_table(self.bound.ruin_tally, self.settings.ruins),
            "insertions": as_table(self.bound.insertion_tally, self.settings.insertions),
        }
