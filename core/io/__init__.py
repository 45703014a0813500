"""Reading and writing problems and plans. The formats themselves are plugins."""

from .kinds import PlanReader, Reader, Writer
from .reading import Reading, read, read_described, read_plan
from .source import Source
from .text import decode_text
from .writing import check_writable, find_writer, render, write, write_atomically

__all__ = [
    "PlanReader",
    "Reader",
    "Reading",
    "Source",
    "Writer",
    "check_writable",
    "decode_text",
    "find_writer",
    "read",
    "read_described",
    "read_plan",
    "render",
    "write",
    "write_atomically",
]
