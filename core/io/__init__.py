"""Reading and writing problems and plans. The formats themselves are plugins."""

from .documents import problem_from_dict, problem_to_dict
from .kinds import ColumnUse, PlanReader, Reader, Responder, Response, Writer
from .plan_documents import plan_from_dict, plan_to_dict, routes_from_dict
from .reading import Reading, read, read_described, read_plan
from .source import Source
from .text import decode_text
from .writing import check_writable, find_writer, render, write, write_atomically

__all__ = [
    "ColumnUse",
    "PlanReader",
    "Reader",
    "Reading",
    "Responder",
    "Response",
    "Source",
    "Writer",
    "check_writable",
    "decode_text",
    "find_writer",
    "plan_from_dict",
    "plan_to_dict",
    "problem_from_dict",
    "problem_to_dict",
    "read",
    "read_described",
    "read_plan",
    "render",
    "routes_from_dict",
    "write",
    "write_atomically",
]
