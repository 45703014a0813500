"""The bridge to compiled code: shared data, lazy compiling with a safe cache, and calls into plugins."""

from .binding import bind
from .functions import compiled, inlined, kernel, required
from .late import address_of, deferred, enable, indirect
from .layout import Float32, FloatGrid, Floats, Int32, Int32Grid, IntGrid, Ints, Record, Struct, Table
from .vectors import MOST_VALUES, fill_where, index_of_least, prefetch_float, prefetch_int

__all__ = [
    "MOST_VALUES",
    "Float32",
    "FloatGrid",
    "Floats",
    "Int32",
    "Int32Grid",
    "IntGrid",
    "Ints",
    "Record",
    "Struct",
    "Table",
    "address_of",
    "bind",
    "compiled",
    "deferred",
    "enable",
    "fill_where",
    "index_of_least",
    "indirect",
    "inlined",
    "kernel",
    "prefetch_float",
    "prefetch_int",
    "required",
]
