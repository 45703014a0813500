"""What every check is given, and how it fails."""

import pickle
import random
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from attrs import frozen

from ..core import Problem, Registry


@frozen
class Trial:
    """A component under test, with what it is tested on."""

    component: Any
    registry: Registry
    problems: Sequence[Problem]
    files: Sequence[Any]

    @property
    def plugins(self) -> tuple[object, ...]:
        return self.registry.plugins


def expect(holds: object, fault: str) -> None:
    """Like `assert`, but also under `python -O`."""
    __tracebackhide__ = True
    if not holds:
        raise AssertionError(fault)


@contextmanager
def about(subject: str) -> Iterator[None]:
    """Start the message of a failed check with its subject."""
    try:
        yield
    except AssertionError as error:
        error.args = (f"{subject}: {error}",)
        raise


def on(problem: Problem) -> Any:
    """Start the message of a failed check with the problem's name."""
    return about(f'on the problem "{problem.name}"')


@contextmanager
def seeded_only() -> Iterator[None]:
    """Catch a draw from a global generator, which two short runs may fail to show."""

    def states() -> bytes:
        return pickle.dumps((random.getstate(), np.random.get_state()))

    before = states()
    yield
    expect(states() == before, "it draws from Python's or numpy's global generator, so runs with one seed differ")
