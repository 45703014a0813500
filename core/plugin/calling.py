"""Calls a hook's implementations as pluggy does, but one at a time, so that a failure is laid at the right plugin."""

from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Any

from pluggy import HookImpl, PluginManager, Result

from ..errors import PluginError, RouteloomError, explain

# It is entered around each stretch of a plugin's code. If it swallows an exception, the other plugins carry on.
Guard = Callable[[HookImpl], AbstractContextManager[Any]]


def implementations(manager: PluginManager, hook: str) -> list[HookImpl]:
    """A hook's implementations in the order of calling: wrappers first, and the newest plugin before older ones."""
    return list(reversed(getattr(manager.hook, hook).get_hookimpls()))


def call_hook(
    chosen: Sequence[HookImpl],
    arguments: Mapping[str, Any],
    guard: Guard,
    accept: Callable[[Any], None] = lambda result: None,
) -> list[Any]:
    """The results that are not `None`. A wrapper's `yield` gives it that list, which it returns or replaces.

    `accept` sees each result as it comes, under the guard. It may refuse it, or change the next plugin's `arguments`.
    """
    results = []
    for index, implementation in enumerate(chosen):
        if implementation.wrapper or implementation.hookwrapper:
            return _wrapped(implementation, chosen[index + 1 :], arguments, guard, accept)
        with guard(implementation):
            if (result := _call(implementation, arguments)) is not None:
                accept(result)
                results.append(result)
    return results


def naming_failures(action: str) -> Guard:
    """A guard that turns a plugin's exception into a `PluginError`: "the plugin X failed to", and then the action."""

    @contextmanager
    def guard(implementation: HookImpl) -> Iterator[None]:
        try:
            yield
        except RouteloomError:
            raise
        except Exception as error:
            raise PluginError(
                f"the plugin {implementation.plugin_name} failed to {action}: {explain(error)}"
            ) from error

    return guard


def _call(implementation: HookImpl, arguments: Mapping[str, Any]) -> Any:
    return implementation.function(*(arguments[name] for name in implementation.argnames))


def _wrapped(
    wrapper: HookImpl,
    inner: Sequence[HookImpl],
    arguments: Mapping[str, Any],
    guard: Guard,
    accept: Callable[[Any], None],
) -> list[Any]:
    suspended = None
    with guard(wrapper):
        suspended = _begin(_call(wrapper, arguments))
    outcome = Result.from_call(lambda: call_hook(inner, arguments, guard, accept))
    if suspended is not None:
        with guard(wrapper):
            returned = _resume(suspended, outcome, wrapper.hookwrapper)
            if not isinstance(returned, list | None):
                raise TypeError(f"a wrapper returns the list of results, not a {type(returned).__name__}")
            results = [result for result in returned or () if result is not None]
            for result in results:
                accept(result)
            return results
    return outcome.get_result()


def _begin(generator: Any) -> Generator[None, Any, Any]:
    if not isinstance(generator, Generator) or next(generator, generator) is generator:
        raise TypeError("a wrapper must yield once, but it did not")
    return generator


def _resume(generator: Generator[None, Any, Any], outcome: Result[list[Any]], old_style: bool) -> Any:
    try:
        if old_style:
            generator.send(outcome)
        elif outcome.exception is not None:
            generator.throw(outcome.exception)
        else:
            generator.send(outcome.get_result())
    except StopIteration as end:
        return outcome.get_result() if old_style else end.value
    generator.close()
    raise TypeError("a wrapper must yield once, but it did so twice")
