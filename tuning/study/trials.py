"""The trials of a study. Only this process talks to the storage; workers get single runs."""

import random
from statistics import fmean
from typing import TYPE_CHECKING, Any

from attrs import define, field

from ...core import InputError, PluginError, Registry, RouteloomError, load_recipe
from ..common import Log, OnProgress, counted
from ..executors.executor import Executor
from ..runs import Outcome
from .design import Design
from .scores import Reference
from .space import dimensions, distribution, draw, locate
from .storage import Store

if TYPE_CHECKING:
    import optuna

# The attributes of a trial. Only the starting recipe's has RESULTS: its cost and missing stops, by case.
RECIPE, RESULTS, ERROR, RUNS = "recipe", "results", "error", "runs"


@define(eq=False)
class OpenTrial:
    trial: "optuna.Trial"
    recipe: dict[str, Any]
    scores: dict[int, float]
    waiting: list[int]
    running: int = 0
    closed: bool = field(default=False, init=False)


class TrialLoop:
    def __init__(
        self, store: Store, design: Design, registry: Registry, executor: Executor, progress: OnProgress, log: Log
    ) -> None:
        self.store, self.study, self.design, self.registry = store, store.study, design, registry
        self.executor, self.progress, self.log = executor, progress, log
        self.cases = design.cases
        self.open: list[OpenTrial] = []
        self.references: list[Reference] = []
        # Trials begun, and the runs of those that have ended.
        self.begun = self.spent = 0

    def run(self, trials: int, runs: int | None) -> None:
        """Go on until the study has so many trials, or until another could take it past so many runs."""
        self._run_start(trials)
        self._take_up_unfinished()
        while True:
            while self.executor.has_room and (chosen := self._next(trials, runs)):
                case = chosen.waiting.pop()
                chosen.running += 1
                entry, seed = self.cases[case]
                self.executor.start((chosen, case), self.design.limits.job(entry, chosen.recipe, seed))
            if not self.executor.running:
                return
            ended = self.executor.finished()
            self.store.confirm_owner()
            for (trial, case), outcome in ended:
                self._record(trial, case, outcome)
            done = self.begun - len(self.open)
            fraction = max(done / trials, self.spent / runs if runs else 0)
            self.progress(min(fraction, 1.0), f"{done} of {trials} trials, best score {self.study.best_value:.4f}")

    def _run_start(self, trials: int) -> None:
        """Trial 0 is the starting recipe. It runs alone, since every score is relative to its costs."""
        from optuna.trial import TrialState, create_trial

        recipe = self.design.start.as_dict()
        if not self.study.get_trials(deepcopy=False):
            params = locate(self.design.space, recipe)
            known = {one.key: distribution(one) for one in dimensions(self.design.space) if one.key in params}
            first = create_trial(
                state=TrialState.RUNNING, params=params, distributions=known, user_attrs={RECIPE: recipe}
            )
            self.study.add_trial(first)
        stored = self.study.get_trials(deepcopy=False)[0]
        results: dict[str, list[float]] = dict(stored.user_attrs.get(RESULTS, {}))
        trial = None if stored.state.is_finished() else self.store.reopen(0)
        limits, left = self.design.limits, [case for case in range(len(self.cases)) if str(case) not in results]
        jobs = ((case, limits.job(self.cases[case][0], recipe, self.cases[case][1])) for case in left)
        for case, outcome in self.executor.run_all(jobs):
            if outcome.error is not None or trial is None:
                message = (
                    f"the starting recipe fails, so nothing can be compared with it. {self._failure(case, outcome)}"
                )
                raise InputError(message) if outcome.refused else PluginError(message)
            self.store.confirm_owner()
            results[str(case)] = [outcome.cost, outcome.missing]
            trial.set_user_attr(RESULTS, results)
            self.progress(len(results) / len(self.cases) / trials, "the starting recipe")
        count = len(self.design.problems)
        self.references = [
            Reference.of([results[str(case)] for case in range(index, len(self.cases), count)])
            for index in range(count)
        ]
        if trial is not None:
            scores = {case: self._score(case, *results[str(case)]) for case in range(len(self.cases))}
            for case in scores.keys() - stored.intermediate_values.keys():
                trial.report(scores[case], case)
            self._close(OpenTrial(trial, recipe, scores, []), "COMPLETE")

    def _take_up_unfinished(self) -> None:
        """Trials that were cut off go on from their last finished run."""
        stored = self.study.get_trials(deepcopy=False)
        # A trial that the user has queued in Optuna is yet to begin.
        self.begun = sum(trial.state.name != "WAITING" for trial in stored)
        self.spent = sum(trial.user_attrs.get(RUNS, 0) for trial in stored if trial.state.is_finished())
        for trial in stored:
            if trial.state.name == "RUNNING":
                self._open(self.store.reopen(trial.number), dict(trial.intermediate_values))

    def _next(self, trials: int, runs: int | None) -> OpenTrial | None:
        """The trial to give a free worker. One run at a time prunes best, but TPE learns only from ended trials."""
        while True:
            chosen = min((trial for trial in self.open if trial.waiting), key=lambda trial: trial.running, default=None)
            affordable = runs is None or self.spent + (len(self.open) + 1) * len(self.cases) <= runs
            crowded = chosen is not None and (chosen.running == 0 or len(self.open) >= max(2, trials // 8))
            if crowded or self.begun >= trials or not affordable:
                return chosen
            self.store.confirm_owner()
            self.begun += 1
            self._open(self.study.ask(), {})

    def _open(self, trial: "optuna.Trial", scores: dict[int, float]) -> None:
        # Each trial meets the problems in an order of its own, or pruning would fit the first few.
        order, count = random.Random(trial.number), len(self.design.problems)
        cases = sorted(range(len(self.cases)), key=lambda case: (-(case // count), order.random()))
        opened = OpenTrial(trial, {}, scores, [case for case in cases if case not in scores])
        self.open.append(opened)
        try:
            document = trial.user_attrs.get(RECIPE) or draw(self.design.space, trial)
            opened.recipe = load_recipe(document, self.registry).as_dict()
        except RouteloomError as error:
            self._close(opened, "FAIL", " ".join(str(error).split()))
            return
        trial.set_user_attr(RECIPE, opened.recipe)
        if not opened.waiting:
            self._close(opened, "COMPLETE")

    def _record(self, opened: OpenTrial, case: int, outcome: Outcome) -> None:
        if opened.closed:
            return
        if outcome.error is not None:
            self._close(opened, "FAIL", self._failure(case, outcome))
            return
        opened.running -= 1
        opened.scores[case] = self._score(case, outcome.cost, outcome.missing)
        opened.trial.report(opened.scores[case], case)
        if len(opened.scores) == len(self.cases):
            self._close(opened, "COMPLETE")
        elif opened.waiting and opened.trial.should_prune():
            self._close(opened, "PRUNED")

    def _close(self, opened: OpenTrial, state: str, error: str | None = None) -> None:
        from optuna.trial import TrialState

        trial, runs = opened.trial, len(opened.scores) + opened.running
        score = fmean(opened.scores.values()) if opened.scores else None
        trial.set_user_attr(RUNS, runs)
        if error is not None:
            trial.set_user_attr(ERROR, error)
        self.study.tell(trial, score if state == "COMPLETE" else None, TrialState[state])
        opened.closed = True
        self.open = [other for other in self.open if other is not opened]
        self.spent += runs
        if state == "COMPLETE":
            best = ", the best so far" if trial.number and self.study.best_trial.number == trial.number else ""
            self.log(f"Trial {trial.number}: score {score:.4f}{best if trial.number else ', the starting recipe'}.")
        elif state == "PRUNED":
            self.log(f"Trial {trial.number}: dropped after {counted(len(opened.scores), 'run')}, at {score:.4f}.")
        else:
            self.log(f"Trial {trial.number} failed. {error}")

    def _score(self, case: int, cost: float, missing: float) -> float:
        return self.references[case % len(self.references)].score(cost, missing, len(self.cases))

    def _failure(self, case: int, outcome: Outcome) -> str:
        entry, seed = self.cases[case]
        return f"On {entry.label} with seed {seed}: {outcome.error}"
