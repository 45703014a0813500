"""A compiler step for code that never counts from the end of an array, which numba would test for at every access."""

from typing import Any

from numba.core import compiler_machinery, ir, types
from numba.core.types import containers


def _unsigned(index: Any) -> Any:
    if isinstance(index, containers.BaseTuple) and all(isinstance(each, types.Integer) for each in index):
        return containers.UniTuple(types.uintp, len(index))
    return types.uintp if isinstance(index, types.Integer) else index


@compiler_machinery.register_pass(mutates_CFG=False, analysis_only=False)
class UnsignedIndices(compiler_machinery.FunctionPass):  # type: ignore[misc]
    """Types each array index that is not a constant as unsigned. With bounds checking, a negative one is an error."""

    _name = "routeloom_unsigned_indices"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for step, call in list(state.calltypes.items()):
            is_access = isinstance(step, ir.SetItem) or (isinstance(step, ir.Expr) and step.op == "getitem")
            if is_access and isinstance(call.args[0], types.Array):
                array, index, *value = call.args
                # The map refuses to overwrite.
                del state.calltypes[step]
                state.calltypes[step] = call.replace(args=(array, _unsigned(index), *value))
        return True
