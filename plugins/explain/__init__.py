"""Finds the stops that no route can serve, and says why a plan leaves a stop out."""

from collections.abc import Callable, Sequence

import numpy as np

from ...core import Priced, Rules, hookimpl
from .obstacles import Survey
from .pins import broken_pins
from .reasons import find_reasons


@hookimpl
def routeloom_unservable(rules: Rules) -> dict[int, str]:
    survey = Survey(rules)
    return broken_pins(survey) | survey.unservable(np.arange(len(rules.problem.stops)))


@hookimpl
def routeloom_explain_unserved(
    rules: Rules, routes: Sequence[Priced], positions: Sequence[int], out_of_time: Callable[[], bool]
) -> dict[int, str]:
    return find_reasons(rules, routes, positions, out_of_time)
