"""The first run on a machine: saying that it compiles, and sharing that work with a second core.

numba compiles one function at a time in a process. So another process fills the cache with calls that nearly every
algorithm makes, while this one is busy with the model and the evaluator.
"""

import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from ..evaluator import bounds, changes, edit, journal, penalty_weights, pricing, quote, random, snapshot
from ..native import clock

# Those that need nothing of what the first process begins with come first.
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


def compile_common_calls() -> None:
    for call in COMMON_CALLS:
        call.machine_code  # noqa: B018


@contextmanager
def watching_compiles(announce: Callable[[], object], threads: int) -> Iterator[None]:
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
            command = [sys.executable, "-P", "-c", f"import {__name__} as own; own.compile_common_calls()"]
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
