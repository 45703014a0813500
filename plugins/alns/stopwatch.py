"""A clock for compiled code. It reads `time.perf_counter` through Python's C interface, which needs no GIL for that."""

import ctypes
import sys
from functools import cached_property
from typing import Any

import numpy as np

from ...core import Ints, Struct, inlined

# Before Python 3.13 the function returns its nanoseconds. Since then it writes them to an address.
WRITES_RESULT = sys.version_info >= (3, 13)
SYMBOL = "PyTime_PerfCounterRaw" if WRITES_RESULT else "_PyTime_GetPerfCounter"


class _Counter:
    """Stands for the C function. It does so lazily, since importing numba would slow every command."""

    @cached_property
    def _numba_type_(self) -> Any:
        from numba import types

        return types.ExternalFunction(SYMBOL, types.int32(types.intp) if WRITES_RESULT else types.int64())


_counter: Any = _Counter()


class Stopwatch(Struct):
    """`reading` holds the nanoseconds at the last lap, and `address` is where it lies."""

    reading: Ints
    address: int


def new_stopwatch() -> Stopwatch:
    """Call it before any code that takes a lap is compiled or loaded: it tells the linker where the function is."""
    import llvmlite.binding as llvm

    llvm.add_symbol(SYMBOL, ctypes.cast(getattr(ctypes.pythonapi, SYMBOL), ctypes.c_void_p).value)
    reading = np.zeros(1, np.int64)
    return Stopwatch(reading=reading, address=reading.ctypes.data)


if WRITES_RESULT:

    @inlined
    def _read(stopwatch: Stopwatch) -> None:
        _counter(stopwatch.address)

else:

    @inlined
    def _read(stopwatch: Stopwatch) -> None:
        stopwatch.reading[0] = _counter()


@inlined
def lap(stopwatch: Stopwatch) -> float:
    """The seconds since the last call."""
    before = stopwatch.reading[0]
    _read(stopwatch)
    return float(stopwatch.reading[0] - before) * 1e-9
