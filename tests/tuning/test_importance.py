import random

import optuna
import pytest

from routeloom.tuning.study.importance import importance
from routeloom.tuning.study.storage import quiet_optuna


def objective(trial):
    knob = trial.suggest_categorical("knob", ["plain", "fine"])
    trial.suggest_float("idle", 1e-3, 1e3, log=True)
    extra = 5 if knob == "plain" else trial.suggest_int("turns", 0, 6)
    return 50 * abs(trial.suggest_float("x", 0, 1) - 0.2) + extra


@pytest.mark.parametrize("seed", range(4))
def test_a_parameter_without_effect_gets_next_to_nothing_though_tpe_settles_on_it(seed):
    with quiet_optuna():
        sampler = optuna.samplers.TPESampler(n_startup_trials=8, multivariate=True, group=True, seed=seed)
        study = optuna.create_study(sampler=sampler)
        study.optimize(objective, 40)
    shares = importance([trial.params for trial in study.trials], [trial.value for trial in study.trials])
    assert shares["x"] > 0.5
    assert shares["idle"] < 0.05
    assert sum(shares.values()) <= 1


def test_luck_is_not_shared_out_among_the_parameters():
    draw = random.Random(1)
    values = [{key: draw.random() for key in "abcde"} for _ in range(60)]
    assert sum(importance(values, [draw.random() for _ in values]).values()) < 0.15
    assert importance(values, [1.0] * 60) == importance(values[:3], [1, 2, 3]) == {}
