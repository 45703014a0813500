"""A digest of all that a function's machine code depends on.

numba's own cache looks at one file's date, and so keeps the old body of a callee from another file.
This follows the function's references instead, through every compiled function and constant.
"""

import dis
import hashlib
import types
import typing
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from .functions import Compiled
from .layout import form_of


class Fingerprint(NamedTuple):
    digest: str
    callees: tuple[Compiled, ...]


def digest_of(*parts: object) -> str:
    return hashlib.blake2b(repr(parts).encode(), digest_size=12).hexdigest()


@cache
def hint_digest(hint: Any) -> str:
    return digest_of(form_of(hint) or _describe(hint, []))


@cache
def fingerprint(function: Callable[..., Any]) -> Fingerprint:
    callees: list[Compiled] = []
    names = sorted({name for code in _codes(function.__code__) for name in code.co_names})
    scope = function.__globals__
    steps = (step for code in _codes(function.__code__) for step in dis.get_instructions(code))
    used = {step.argval: scope[step.argval] for step in steps if step.opname == "LOAD_GLOBAL" and step.argval in scope}
    used |= {f"<{index}>": cell.cell_contents for index, cell in enumerate(function.__closure__ or ())}
    modules = [(name, value) for name, value in used.items() if isinstance(value, types.ModuleType)]
    seen = set()
    for path, module in modules:
        if module not in seen and module.__name__ not in ("numpy", "math"):
            seen.add(module)
            members = {f"{path}.{name}": vars(module)[name] for name in names if name in vars(module)}
            modules += [(name, value) for name, value in members.items() if isinstance(value, types.ModuleType)]
            used |= members
    bodies = [
        (code.co_code, code.co_names, code.co_varnames, [_describe(value, []) for value in code.co_consts])
        for code in _codes(function.__code__)
    ]
    hints = _hints(function)
    values = [(name, _describe(value, callees)) for name, value in used.items()]
    digest = digest_of(function.__module__, function.__qualname__, function.__defaults__, bodies, hints, values)
    return Fingerprint(digest, tuple(callees))


def _hints(function: Callable[..., Any]) -> list[tuple[str, str]]:
    return [(name, hint_digest(hint)) for name, hint in typing.get_type_hints(function, include_extras=True).items()]


def _codes(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _codes(constant)


def _describe(value: Any, callees: list[Compiled]) -> object:
    if isinstance(value, Compiled):
        callees.append(value)
        if value.late:
            return value.function.__module__, value.function.__qualname__, _hints(value.function)
        return value.inline, fingerprint(value.function).digest
    if hasattr(value, "py_func"):
        inner = fingerprint(value.py_func)
        callees.extend(inner.callees)
        return inner.digest
    if isinstance(value, np.ndarray):
        return value.shape, str(value.dtype), hashlib.blake2b(value.tobytes()).hexdigest()
    if isinstance(value, tuple):
        return getattr(value, "_fields", None), [_describe(item, callees) for item in value]
    if isinstance(value, frozenset):
        return sorted(map(repr, value))
    if isinstance(value, int | float | complex | str | bytes | np.generic | None):
        return repr(value)
    if isinstance(value, type) and hasattr(value, "__members__"):
        return repr(dict(value.__members__))
    fields = getattr(value, "__annotations__", None) if isinstance(value, type) else None
    return getattr(value, "__name__", type(value).__name__), repr(fields)
