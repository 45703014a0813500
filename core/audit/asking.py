"""Asking a rule or a penalty shape in plain Python. One that fails, or gives no sound answer, is named."""

from collections.abc import Callable, Iterable
from typing import Any, Literal, TypeVar

from ..component import Component
from ..native.failures import failure_of
from ..native.results import check_method_result

T = TypeVar("T")


def ask(component: Component, method: Callable[..., T], *arguments: Any) -> T:
    try:
        return method(*arguments)
    except Exception as error:
        raise failure_of(component, error) from (error.__cause__ or error)


def ask_number(component: Component, method: Literal["cost", "excess"], argument: Any, finite: bool = True) -> float:
    """The answer, which must not be NaN, nor a negative cost. A method that is not given `finite` figures may err."""
    try:
        value = float(getattr(component, method)(argument))
        if not value >= 0 and finite:
            check_method_result(component, method, value)
        return value
    except Exception as error:
        raise failure_of(component, error) from (error.__cause__ or error)


def ask_sentences(
    component: Component, method: Callable[..., str | Iterable[str] | None], *arguments: Any
) -> list[str]:
    """The component's own words, of which it may have none."""

    def gather() -> list[str]:
        words = method(*arguments) or ()
        return [words] if isinstance(words, str) else list(map(str, words))

    return ask(component, gather)
