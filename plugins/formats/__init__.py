"""Readers and writers."""

from ...core import Register, hookimpl
from . import benchmarks, documents, reports, tables


@hookimpl
def routeloom_components(register: Register) -> None:
    for component in (*documents.COMPONENTS, *benchmarks.COMPONENTS, *tables.COMPONENTS, *reports.COMPONENTS):
        register(component)
