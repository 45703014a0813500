"""Teaches numba the calls that `late` declares."""

import inspect
import typing
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils

from .calls import call_at, callable_type
from .dispatch import declared_type
from .fingerprint import digest_of
from .lowering import WORD


def late_callee_type(function: Callable[..., Any], slot: str | None) -> Any:
    """A call to the address in the word named `slot` or, without one, in the first argument."""
    hints, written = typing.get_type_hints(function, include_extras=True), inspect.signature(function)
    arguments = [declared_type(hints[name]) for name in written.parameters]
    signature = declared_type(hints["return"])(*arguments).replace(pysig=written)
    skipped = int(slot is None)

    def lower_call(context: Any, builder: Any, _: Any, values: Any) -> Any:
        if slot is None:
            address = values[0]
        else:
            address = builder.load(builder.module.globals.get(slot) or ir.GlobalVariable(builder.module, WORD, slot))
            with cgutils.if_unlikely(builder, cgutils.is_null(builder, address)):
                context.call_conv.return_user_exc(builder, RuntimeError, (f"{function.__name__} is not enabled",))
        shape = context.call_conv.get_function_type(signature.return_type, arguments[skipped:])
        callee = builder.inttoptr(address, shape.as_pointer())
        return call_at(context, builder, callee, signature.return_type, arguments[skipped:], values[skipped:])

    key = f"routeloom_late_{digest_of(function.__module__, function.__qualname__)}"
    return callable_type(function.__name__, key, signature, lower_call)
