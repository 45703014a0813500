"""Which fields of an argument a function reads, so that its caller need not work out the others."""

import dis
import inspect
from collections.abc import Callable
from itertools import pairwise
from typing import Any


def fields_read(method: Callable[..., Any], position: int, known: frozenset[str]) -> frozenset[str]:
    """Those of `known` that a function reads of one argument: all of them, if it does anything else with it."""
    function = getattr(method, "function", method)
    if not inspect.isfunction(function) or position >= function.__code__.co_argcount:
        return known
    name, found = function.__code__.co_varnames[position], set()
    for step, following in pairwise(dis.get_instructions(function)):
        # Some instructions handle two variables at once.
        names = step.argval if isinstance(step.argval, tuple) else (step.argval,)
        if step.opcode not in (*dis.haslocal, *dis.hasfree) or name not in names:
            continue
        if names.count(name) > 1 or names[-1] != name or following.opname != "LOAD_ATTR":
            return known
        found.add(following.argval)
    return known & found
