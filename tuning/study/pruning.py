"""When to drop a trial. Importing this imports Optuna."""

import copy

from optuna import Study
from optuna.pruners import WilcoxonPruner
from optuna.trial import FrozenTrial


class Pruner(WilcoxonPruner):
    """Drops a trial once a signed-rank test against the best trial, run by run, finds it probably worse."""

    def __init__(self) -> None:
        super().__init__(p_threshold=0.1, n_startup_steps=4)

    def prune(self, study: Study, trial: FrozenTrial) -> bool:
        # Equal costs are common, and with ties SciPy tries every permutation, which can take longer than a run.
        # Nudges to alternate sides break the ties evenly.
        untied = copy.copy(trial)
        scores = enumerate(sorted(trial.intermediate_values.items()), 1)
        untied.intermediate_values = {step: score + (-1) ** rank * rank * 1e-10 for rank, (step, score) in scores}
        return super().prune(study, untied)
