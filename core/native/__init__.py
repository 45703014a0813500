"""The bridge to compiled code: shared data, lazy compiling with a safe cache, and calls into plugins."""

from .functions import compiled, inlined, kernel, required
from .layout import Float32, FloatGrid, Floats, Int32, IntGrid, Ints, Record, Struct, Table

__all__ = [
    "Float32",
    "FloatGrid",
    "Floats",
    "Int32",
    "IntGrid",
    "Ints",
    "Record",
    "Struct",
    "Table",
    "compiled",
    "inlined",
    "kernel",
    "required",
]
