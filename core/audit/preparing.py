"""What happens to a problem before it is solved or checked."""

import warnings

from ..errors import RouteloomWarning
from ..plugin.calling import call_hook, implementations, naming_failures
from ..plugin.columns import warn_of_idle_columns
from ..plugin.registry import Registry
from ..problem import Problem
from .doubts import doubts
from .rules import Rules


def prepare(problem: Problem, registry: Registry) -> Problem:
    """Let each plugin refuse or amend the problem, check its components, and warn of what seems not meant."""
    arguments = {"problem": problem}

    def hand_on(changed: object) -> None:
        if not isinstance(changed, Problem):
            raise TypeError(f"it returned a {type(changed).__name__}, not a problem")
        arguments["problem"] = changed

    chosen = implementations(registry.manager, "routeloom_prepare_problem")
    problem = [problem, *call_hook(chosen, arguments, naming_failures("prepare the problem"), hand_on)][-1]
    rules = Rules(problem, registry)
    for rule in (*rules.route_rules, *rules.plan_rules):
        warn_of_idle_columns(rule, problem)
    for message in doubts(problem):
        warnings.warn(message, RouteloomWarning, stacklevel=2)
    return problem
