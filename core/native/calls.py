"""Teaches numba calls from one compiled function to another."""

from collections.abc import Callable
from typing import Any

from numba.core import callconv, cgutils, errors, types
from numba.core.registry import cpu_target
from numba.core.typing.templates import ConcreteTemplate
from numba.extending import lower_builtin


def call_at(context: Any, builder: Any, callee: Any, result: Any, arguments: Any, values: Any) -> Any:
    """Emit a call in numba's convention, which passes on any exception."""
    convention = context.call_conv
    if not context.fndesc.modname.startswith("routeloom."):
        status, value = convention.call_function(builder, callee, result, arguments, values)
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)
        return value
    # Routeloom's own code has no `try`, so a callee can report straight to the caller's caller, in far less code.
    slot = cgutils.alloca_once(builder, convention.get_return_type(result).pointee)
    flat = context.get_arg_packer(arguments).as_arguments(builder, values)
    code = builder.call(callee, [slot, builder.function.args[1], *flat])
    fine = (builder.icmp_signed("==", code, each) for each in (callconv.RETCODE_OK, callconv.RETCODE_NONE))
    with cgutils.if_unlikely(builder, builder.not_(builder.or_(*fine))):
        builder.ret(code)
    return context.get_returned_value(builder, result, builder.load(slot))


def callable_type(name: str, key: str, signature: Any, lower_call: Callable[..., Any]) -> Any:
    """The numba type of a function with one signature, whose calls `lower_call` emits."""

    def apply(_: Any, arguments: Any, named: Any) -> Any:
        try:
            given = signature.pysig.bind(*arguments, **named).arguments
        except TypeError as error:
            # Only its own errors get the caller's line from numba.
            raise errors.TypingError(f"{name}({', '.join(signature.pysig.parameters)}): {error}") from None
        wanted = dict(zip(signature.pysig.parameters, signature.args, strict=True))
        fits = all(cpu_target.typing_context.can_convert(given[name], wanted[name]) is not None for name in given)
        return signature if fits else None

    lower_builtin(key, *signature.args)(lower_call)
    cpu_target.target_context.refresh()
    return types.Function(type(name, (ConcreteTemplate,), {"key": key, "cases": [signature], "apply": apply}))
