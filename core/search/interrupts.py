"""Letting work that is nearly done survive Ctrl-C, or a signal that the program treats like it."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextmanager
def catching_one_interrupt(react: Callable[[], object] = lambda: None) -> Iterator[None]:
    """The first `KeyboardInterrupt` that a signal's handler raises in the block becomes a call of `react`.

    Later ones are raised as usual. A signal that is ignored, or left to end the process, stays so.
    """
    in_main_thread = threading.current_thread() is threading.main_thread()
    handlers: dict[int, Any] = {number: signal.getsignal(number) for number in _SIGNALS if in_main_thread}
    handlers = {number: handler for number, handler in handlers.items() if callable(handler)}
    caught = False

    def catch(number: int, frame: object) -> None:
        nonlocal caught
        try:
            handlers[number](number, frame)
        except KeyboardInterrupt:
            if caught:
                raise
            caught = True
            react()

    try:
        for number in handlers:
            signal.signal(number, catch)
        yield
    finally:
        for number, handler in handlers.items():
            if signal.getsignal(number) is catch:
                signal.signal(number, handler)
