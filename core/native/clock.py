"""A clock that stands still while machine code is compiled or loaded, so that time limits mean search time."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# Each is called, in the compiling thread, before a function that the cache lacks is compiled.
compile_listeners: list[Callable[[], None]] = []

_lock = threading.RLock()
# Seconds spent paused, and the reading at which the clock stands. One tuple, so that other threads see both or neither.
_state: tuple[float, float | None] = (0.0, None)


def now() -> float:
    lost, standing = _state
    return time.perf_counter() - lost if standing is None else standing


def is_paused() -> bool:
    return _state[1] is not None


@contextmanager
def paused() -> Iterator[None]:
    """Stop the clock. Only one thread is inside at a time."""
    global _state
    with _lock:
        if is_paused():
            yield
            return
        standing = now()
        try:
            _state = _state[0], standing
            yield
        finally:
            _state = time.perf_counter() - standing, None
