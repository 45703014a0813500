"""The first run on a machine: saying that it compiles, and sharing that work with a second core.

numba compiles one function at a time in a process. So another process lists what the recipe's algorithm will need, and
fills the cache from the end of that list, while this one works from its start.
"""

import gc
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pkgutil import resolve_name
from typing import Any

import attrs

from ..component import Component
from ..evaluator import bounds, changes, edit, journal, penalty_weights, pricing, quote, random, snapshot
from ..native import clock
from ..native.crashes import is_own
from ..native.fingerprint import fingerprint
from ..native.functions import Kernel

# What nearly every algorithm calls, also one whose loop is plain Python.
COMMON_CALLS: tuple[Any, ...] = (
    *(
        penalty_weights.adapt_penalty_weights,
        penalty_weights.set_penalty_weights,
        journal.rollback,
        snapshot.keep_if_best,
        random.shuffle,
    ),
    *(bounds.has_room, quote.offer, quote.quoted_cost, quote.offer_new_routes, quote.offer_route, quote.accept_quote),
    *(changes.cheapest_vehicle, edit.set_route, edit.reverse, pricing.price_route),
)


def _bound_with(component: Component) -> Iterator[type[Component]]:
    """Routeloom's own classes whose kernels a component is sure to need, in the order that binding compiles them."""
    kind = type(component)
    kernels = is_own(kind) and _kernels(kind)
    # One that has kernels is bound whole, and what compiled code cannot see of it is for rare occasions.
    for name in dict(kind.native_form().parts) if kernels else attrs.fields_dict(kind):
        value = getattr(component, name, None)
        for item in value if isinstance(value, tuple) else (value,):
            if isinstance(item, Component):
                yield from _bound_with(item)
    if kernels:
        yield kind


def _kernels(kind: type[Component]) -> list[tuple[Any, ...]]:
    """The arguments of `build_method` for each."""
    form = kind.native_form()
    methods = ((getattr(kind, name), part) for name, part in form.parts if part.tag == "method")
    return [(member.function, form, part) for member, part in methods if isinstance(member, Kernel)]


def compile_ahead(components: Iterable[str]) -> None:
    """The second process: store the kernels of these classes and all that they call, what is needed last first."""
    from ..native import dispatch

    dispatch.only_storing = True
    gc.disable()
    jobs: dict[object, Callable[[], object]] = {}

    def list_callees(function: Callable[..., Any]) -> None:
        for callee in fingerprint(function).callees:
            if not callee.late and callee not in jobs:
                list_callees(callee.function)
                jobs[callee] = callee.link

    for call in COMMON_CALLS:
        list_callees(call.function)
        jobs.setdefault(call, call.link)
    common, jobs = jobs, {}
    for kernel in (kernel for name in components for kernel in _kernels(resolve_name(name))):
        list_callees(kernel[0])
        jobs[kernel] = partial(dispatch.build_method, *kernel)
    for job in (*reversed(jobs.values()), *reversed(common.values())):
        job()


@contextmanager
def watching_compiles(announce: Callable[[], object], algorithm: Component, threads: int) -> Iterator[None]:
    """At the first function that the cache lacks, announce it, and start the second process if threads allow."""
    began, helper = False, None

    def begin() -> None:
        nonlocal began, helper
        if began:
            return
        began = True
        announce()
        # In a frozen program, `sys.executable` is that program.
        if threads > 1 and sys.executable and not hasattr(sys, "frozen"):
            names = [f"{kind.__module__}:{kind.__qualname__}" for kind in _bound_with(algorithm)]
            command = [sys.executable, "-P", "-c", f"import {__name__} as own; own.compile_ahead({names!r})"]
            # If it cannot start, or fails, this process compiles everything.
            with suppress(OSError):
                nowhere = subprocess.DEVNULL
                helper = subprocess.Popen(command, stdin=nowhere, stdout=nowhere, stderr=nowhere)

    clock.compile_listeners.append(begin)
    try:
        yield
    finally:
        clock.compile_listeners.remove(begin)
        if helper is not None:
            helper.kill()
            helper.wait()
