"""Readers and writers."""

from ...core import Register, hookimpl
from . import benchmarks, documents, reports, tables


@hookimpl
def routeloom_components(register: Register) -> None:
    for family in (documents, benchmarks, tables, reports):
        for component in family.COMPONENTS:
            register(component)
