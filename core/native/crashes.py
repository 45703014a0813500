"""Saying why the process dies when a plugin's compiled code reaches outside its memory.

Python's own signal handlers run between bytecodes, which a thread that has crashed never reaches again. So a C
handler is set, through ctypes, and only while a search runs code from outside Routeloom. The fault arises in compiled
code, which holds no lock and not the GIL, so the handler may run Python. It cannot resume or unwind that code.
"""

import ctypes
import os
import signal
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any
from weakref import WeakKeyDictionary

# The damage may make saving the plan hang.
LAST_SECONDS = 120

# By the bound component or the function that holds the code: how a message names it.
_suspects: "WeakKeyDictionary[Any, str]" = WeakKeyDictionary()
# By the thread that runs a search: what gives its best result so far, and what is to be done with that.
_salvagers: dict[int, Callable[[], Any]] = {}
_endings: dict[int, Callable[[Any], None]] = {}
# The handlers that ours replaces, as opaque C structs.
_replaced: dict[int, Any] = {}
_lock, _dying = threading.Lock(), threading.Lock()


def is_own(code: Any) -> bool:
    """Whether a function or a class is part of Routeloom."""
    return str(code.__module__).startswith("routeloom.")


def suspect(holder: object, description: str) -> None:
    """Note code from outside Routeloom that compiled code runs, for as long as `holder` lives."""
    with _lock:
        _suspects[holder] = description
        _set_handlers()


@contextmanager
def explaining_crashes(salvage: Callable[[], Any]) -> Iterator[None]:
    """A crash in the block is explained on standard error before it ends the process."""
    thread = threading.get_ident()
    with _lock:
        outermost = _salvagers.setdefault(thread, salvage) is salvage
        _set_handlers()
    try:
        yield
    finally:
        with _lock:
            if outermost:
                del _salvagers[thread]
            _set_handlers()


@contextmanager
def on_crash(ending: Callable[[Any], None]) -> Iterator[None]:
    """After a crash of this thread's search is explained, call `ending` with what was salvaged, or with `None`."""
    _endings[threading.get_ident()] = ending
    try:
        yield
    finally:
        del _endings[threading.get_ident()]


def _set_handlers() -> None:
    wanted = bool(_salvagers and _suspects)
    if os.name != "posix" or wanted == bool(_replaced):
        return
    for number in (signal.SIGSEGV, signal.SIGBUS):
        if wanted:
            _replaced[number] = ctypes.create_string_buffer(1024)
            _libc().sigaction(number, None, _replaced[number])
            _libc().signal(number, _HANDLER)
        else:
            _libc().sigaction(number, _replaced.pop(number), None)


def _libc() -> Any:
    return ctypes.CDLL(None)


def _explanation() -> str:
    # A helper function is named only if no component could have called it.
    components = {text for holder, text in _suspects.items() if not callable(holder)}
    return (
        f"error: compiled code crashed, probably in {' or '.join(sorted(components or set(_suspects.values())))}.\n"
        "The usual cause is an index out of bounds. To find it, set NUMBA_BOUNDSCHECK=1 and run again.\n"
    )


def _crashed(number: int) -> None:
    # Other threads run the same code, and may crash too. They wait here for the end.
    _dying.acquire()
    try:
        _libc().signal(signal.SIGALRM, None)
        signal.alarm(LAST_SECONDS)
        with suppress(OSError):
            os.write(2, _explanation().encode(errors="backslashreplace"))
        for thread, ending in list(_endings.items()):
            salvaged = None
            with suppress(Exception):
                salvaged = _salvagers[thread]()
            ending(salvaged)
    except BaseException:
        traceback.print_exc()
    finally:
        # The faulty instruction runs again, and meets the handler that there was before.
        _libc().sigaction(number, _replaced.get(number) or ctypes.create_string_buffer(1024), None)
        _dying.release()


_HANDLER = ctypes.CFUNCTYPE(None, ctypes.c_int)(_crashed)
