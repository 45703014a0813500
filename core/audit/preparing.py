"""What happens to a problem before it is solved or checked."""

import warnings

from ..errors import PluginError, RouteloomError, RouteloomWarning
from ..plugin.columns import warn_of_idle_columns
from ..plugin.registry import Registry
from ..problem import Problem
from .doubts import doubts
from .rules import Rules


def prepare(problem: Problem, registry: Registry) -> Problem:
    """Let each plugin refuse or amend the problem, check its components, and warn of what seems not meant."""
    # pluggy calls the last one registered first; each is handed the result of the one before.
    for hook in reversed(registry.manager.hook.routeloom_prepare_problem.get_hookimpls()):
        try:
            changed = hook.function(*(problem for _ in hook.argnames))
        except RouteloomError:
            raise
        except Exception as error:
            raise PluginError(f"the plugin {hook.plugin_name} failed to prepare the problem: {error!r}") from error
        if isinstance(changed, Problem):
            problem = changed
        elif changed is not None:
            raise PluginError(f"the plugin {hook.plugin_name} returned a {type(changed).__name__}, not a problem.")
    rules = Rules(problem, registry)
    for rule in (*rules.route_rules, *rules.plan_rules):
        warn_of_idle_columns(rule, problem)
    for message in doubts(problem):
        warnings.warn(message, RouteloomWarning, stacklevel=2)
    return problem
