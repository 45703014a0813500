"""Keeps named tuples of numbers in the rows of a grid, for compiled code that does not know their fields."""

# mypy: disable-error-code="untyped-decorator"

from typing import Any

from numba.core import types
from numba.core.types import containers
from numba.extending import intrinsic


def _row(context: Any, builder: Any, call: Any, values: Any) -> Any:
    grid = context.make_array(call.args[0])(context, builder, values[0])
    first = builder.gep(grid.data, [builder.mul(values[1], values[1].type(len(call.args[2])))], inbounds=True)
    return builder.bitcast(first, context.get_value_type(call.args[2]).as_pointer())


@intrinsic
def store_row(typing: Any, grid: Any, row: Any, value: Any) -> Any:
    """Write a tuple to a row of a grid that has a column for each field."""

    def emit(context: Any, builder: Any, call: Any, values: Any) -> Any:
        builder.store(values[2], _row(context, builder, call, values), align=8)
        return context.get_dummy_value()

    return types.none(grid, types.intp, value), emit


@intrinsic
def load_row(typing: Any, grid: Any, row: Any, like: Any) -> Any:
    """Read back a tuple of the same type as `like`."""

    def emit(context: Any, builder: Any, call: Any, values: Any) -> Any:
        return builder.load(_row(context, builder, call, values), align=8)

    return like(grid, types.intp, like), emit


@intrinsic
def cast_like(typing: Any, value: Any, like: Any) -> Any:
    """A tuple with the field types of `like`, so that an author may write 0 for 0.0."""
    if not isinstance(value, containers.BaseTuple) or len(value) != len(like):
        return None

    def emit(context: Any, builder: Any, call: Any, values: Any) -> Any:
        fields = enumerate(zip(value, like, strict=True))
        cast = [context.cast(builder, builder.extract_value(values[0], index), *pair) for index, pair in fields]
        return context.make_tuple(builder, like, cast)

    return like(value, like), emit
