"""Routeloom's own JSON, for problems and for plans."""

import math
import re
from collections.abc import Mapping

from attrs import frozen

from ....core import (
    InputError,
    Itinerary,
    Plan,
    PlanReader,
    Problem,
    Reader,
    Source,
    Writer,
    plan_to_dict,
    problem_from_dict,
    problem_to_dict,
    routes_from_dict,
)
from .syntax import lay_out, parse

# Lists and leading comments are claimed too, so that the user is told what is wrong with them.
_OPENING = re.compile(r'\s*(?:```\w*\s*)?(?:(?://[^\n]*\n|/\*[^*]*\*/)\s*)*(?:\{|\[\s*[\[\]{"])')


def _is_json(source: Source) -> bool:
    if isinstance(source.value, Mapping):
        # A mapping of data frames is a set of tables.
        return not any(hasattr(item, "columns") for item in source.value.values())
    return _OPENING.match(source.head) is not None


@frozen
class JsonReader(Reader):
    """A problem in Routeloom's JSON, or a mapping of the same shape."""

    name = "json"

    @classmethod
    def recognises(cls, source: Source) -> bool:
        return _is_json(source)

    def read(self, source: Source) -> Problem:
        if source.data is None:
            return problem_from_dict(source.value)
        document = parse(source.text)
        # An iterator lets go of its list once read, so each stop can take the memory of the mappings before it.
        if isinstance(document, dict) and isinstance(document.get("stops"), list):
            document["stops"] = iter(document["stops"])
        return problem_from_dict(document)


@frozen
class JsonPlanReader(PlanReader):
    """A plan in Routeloom's JSON, or a mapping of the same shape."""

    name = "json"

    @classmethod
    def recognises(cls, source: Source) -> bool:
        return _is_json(source)

    def read(self, source: Source, problem: Problem) -> Plan | list[Itinerary]:
        return routes_from_dict(source.value if source.data is None else parse(source.text), problem)


@frozen
class JsonWriter(Writer):
    """A problem or a plan in Routeloom's JSON, at full precision."""

    name = "json"
    endings = (".json",)
    writes = (Problem, Plan)

    def render(self, item: Problem | Plan, ending: str) -> bytes:
        if isinstance(item, Problem):
            return lay_out(problem_to_dict(item))
        if not math.isfinite(item.cost):
            raise InputError("the plan has no finite cost: a route drives where there is no road.")
        return lay_out(plan_to_dict(item))
