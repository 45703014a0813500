"""Finding a method that was meant to override another, and would silently never be called."""

import inspect
import re
import sys
from contextlib import suppress
from difflib import get_close_matches
from types import CodeType
from typing import Any

from ..native.crashes import is_own
from ..native.functions import Kernel


def misspelling(given: type) -> str | None:
    """The fault, if a plugin's class has a member that nothing uses, named nearly as an inherited one.

    A class that overrides no method at all, where none is required, is at fault for any unused one.
    """
    if is_own(given):
        return None
    base = next(level for level in given.__mro__[1:] if is_own(level) or "kind" in vars(level))
    added = [level for level in given.__mro__ if level not in base.__mro__]
    members = {name: member for level in added for name, member in vars(level).items()}
    offered = {name: getattr(base, name) for name in dir(base) if name[0] != "_" and not _is_field(base, name)}
    methods = [name for name, member in offered.items() if _code(member) and name not in ("check", "native_form")]
    kernels = [name for name in methods if isinstance(offered[name], Kernel)]
    idle = not hasattr(base, "name") and not any(
        name in members or getattr(offered[name], "required", False) for name in methods
    )
    for name, member in members.items():
        is_method = _code(member) is not None
        if name in offered or name.startswith("__") or not (is_method or isinstance(member, bool)):
            continue
        alike = [known for known in offered if known not in members and bool(_code(offered[known])) == is_method]
        meant = get_close_matches(name.lower().strip("_"), alike, n=1, cutoff=0.75)
        if idle and is_method:
            meant = meant or kernels or methods
        if meant and not _is_used(name, added):
            quoted = " or ".join(f'"{known}"' for known in meant)
            return f'has "{name}", which nothing uses. Did you mean {quoted}?'
    return None


def _is_field(owner: type, name: str) -> bool:
    return inspect.ismemberdescriptor(inspect.getattr_static(owner, name))


def _code(member: Any) -> CodeType | None:
    function = getattr(member, "function", getattr(member, "__func__", member))
    return function.__code__ if inspect.isfunction(function) else None


def _is_used(name: str, classes: list[type]) -> bool:
    """Whether the classes, or the modules that they come from, read an attribute of this name."""
    for level in classes:
        with suppress(OSError, TypeError, KeyError):
            if re.search(rf"\.{name}\b", inspect.getsource(sys.modules[level.__module__])):
                return True
    codes = [code for level in classes for member in vars(level).values() if (code := _code(member))]
    for code in codes:
        codes += [inner for inner in code.co_consts if isinstance(inner, CodeType)]
    return any(name in code.co_names for code in codes)
