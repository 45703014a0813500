"""The instructions for the functions that `vectors` declares. LLVM fits them to the processor's own vectors."""

import inspect
import typing
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types

from .calls import callable_type
from .dispatch import declared_type
from .lowering import WORD
from .vectors import LANES, MOST_VALUES

WORDS, DOUBLES = ir.VectorType(WORD, LANES), ir.VectorType(ir.DoubleType(), LANES)
LARGEST = 2**63 - 1


def _words(number: int) -> Any:
    return WORDS([WORD(number)] * LANES)


def _spread(builder: Any, value: Any) -> Any:
    """The value in every lane."""
    blank, lane = ir.VectorType(value.type, LANES)(ir.Undefined), ir.IntType(32)
    return builder.shuffle_vector(
        builder.insert_element(blank, value, lane(0)), blank, ir.VectorType(lane, LANES)(None)
    )


def _blocks(builder: Any, count: Any) -> AbstractContextManager[tuple[Any, Any]]:
    return cgutils.for_range_slice(builder, WORD(0), count, WORD(LANES))  # type: ignore[no-any-return]


def _block_at(builder: Any, array: Any, first: Any, held: Any) -> Any:
    return builder.bitcast(builder.gep(array.data, [first]), held.as_pointer())


def _index_of_least(builder: Any, values: Any, count: Any) -> Any:
    least = cgutils.alloca_once_value(builder, _words(LARGEST))
    with _blocks(builder, count) as (first, _):
        bits = builder.load(_block_at(builder, values, first, WORDS), align=8)
        # Floats are in the order of their bits once the negative ones are turned round.
        ordered = builder.xor(bits, builder.lshr(builder.ashr(bits, _words(63)), _words(1)))
        indices = builder.or_(_spread(builder, first), WORDS([WORD(lane) for lane in range(LANES)]))
        keys, so_far = builder.or_(builder.and_(ordered, _words(-MOST_VALUES)), indices), builder.load(least)
        keys = builder.select(builder.icmp_signed("<", indices, _spread(builder, count)), keys, _words(LARGEST))
        builder.store(builder.select(builder.icmp_signed("<", keys, so_far), keys, so_far), least)
    shape = ir.FunctionType(WORD, [WORDS])
    minimum = cgutils.get_or_insert_function(builder.module, shape, f"llvm.vector.reduce.smin.v{LANES}i64")
    return builder.and_(builder.call(minimum, [builder.load(least)]), WORD(MOST_VALUES - 1))


def _fill_where(builder: Any, values: Any, count: Any, keys: Any, key: Any, value: Any) -> None:
    with _blocks(builder, count) as (first, _):
        block, own = _block_at(builder, values, first, DOUBLES), _block_at(builder, keys, first, WORDS)
        matches = builder.icmp_signed("==", builder.load(own, align=8), _spread(builder, key))
        builder.store(builder.select(matches, _spread(builder, value), builder.load(block, align=8)), block, align=8)


def _prefetch(builder: Any, grid: Any, row: Any, column: Any) -> None:
    flag = ir.IntType(32)
    shape = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, flag, flag, flag])
    instruction = builder.module.declare_intrinsic("llvm.prefetch", [cgutils.voidptr_t], shape)
    cell = builder.gep(grid.data, [builder.add(builder.mul(row, builder.extract_value(grid.shape, 1)), column)])
    for_reading, into_every_cache, as_data = flag(0), flag(3), flag(1)
    builder.call(instruction, [builder.bitcast(cell, cgutils.voidptr_t), for_reading, into_every_cache, as_data])


_CODE: dict[str, Callable[..., Any]] = {
    "index_of_least": _index_of_least,
    "fill_where": _fill_where,
    "prefetch_float": _prefetch,
    "prefetch_int": _prefetch,
}


def vector_callee_type(function: Callable[..., Any]) -> Any:
    """The type by which compiled functions call one of them."""
    hints, written = typing.get_type_hints(function, include_extras=True), inspect.signature(function)
    arguments = [declared_type(hints[name]) for name in written.parameters]
    signature = declared_type(hints["return"])(*arguments).replace(pysig=written)

    def lower_call(context: Any, builder: Any, _: Any, values: Any) -> Any:
        plain = (
            context.make_array(held)(context, builder, value) if isinstance(held, types.Array) else value
            for held, value in zip(arguments, values, strict=True)
        )
        return _CODE[function.__name__](builder, *plain) or context.get_dummy_value()

    return callable_type(function.__name__, f"routeloom_vector_{function.__name__}", signature, lower_call)
