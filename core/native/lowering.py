"""Teaches numba the structs, tables and bound components of `layout`."""

# mypy: disable-error-code="untyped-decorator"

import operator
from functools import cache, reduce
from math import inf
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.imputils import lower_builtin, lower_cast, lower_getattr_generic, lower_setattr_generic
from numba.core.registry import cpu_target
from numba.core.typeconv import Conversion
from numba.core.typing import signature
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr, infer_global
from numba.extending import NativeValue, models, register_model, unbox
from numba.np import numpy_support

from .failures import CallbackFailedError
from .fingerprint import digest_of
from .layout import Form, offsets, record_dtype
from .results import BadResultError, refusal

WORD = ir.IntType(64)
_NUMBERS = {"float": types.float64, "int": types.int64, "bool": types.boolean, "void": types.none}


class StructType(types.Type):
    """A pointer to a block."""

    def __init__(self, form: Form) -> None:
        self.form = form
        super().__init__(f"{form.name}_{digest_of(form)[:10]}")

    def can_convert_to(self, context: Any, other: Any) -> Any:
        # A subclass's fields follow its base's, so the same pointer serves for both.
        if isinstance(other, StructType) and self.form.parts[: len(other.form.parts)] == other.form.parts:
            return Conversion.safe
        return None


class RowsType(types.Type):
    """An address and a length: of records in place, or of pointers to structs."""

    def __init__(self, item: Any) -> None:
        self.item = item
        super().__init__(f"Rows[{item}]")


@cache
def numba_type(form: Form) -> Any:
    if form.tag == "array":
        return types.Array(getattr(types, form.name), form.parts[0], "C")
    if form.tag == "record":
        return numpy_support.from_dtype(record_dtype(form))
    if form.tag in ("table", "list"):
        return RowsType(numba_type(form.parts[0]))
    return StructType(form) if form.tag == "struct" else _NUMBERS[form.tag]


@register_model(StructType)
class _StructModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, of: Any) -> None:
        super().__init__(manager, of, WORD.as_pointer())


@register_model(RowsType)
class _RowsModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, of: Any) -> None:
        super().__init__(manager, of, [("start", types.voidptr), ("length", types.intp)])


@unbox(StructType)
def _unbox_struct(of: Any, value: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(value, "_address")
    pointer = c.builder.bitcast(c.pyapi.long_as_voidptr(address), WORD.as_pointer())
    c.pyapi.decref(address)
    return NativeValue(pointer)


@lower_cast(StructType, StructType)
def _as_base(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    return value


def _slot(builder: Any, block: Any, word: int, held: Any) -> Any:
    return builder.bitcast(builder.gep(block, [WORD(word)], inbounds=True), held.as_pointer())


def _load(builder: Any, block: Any, word: int, held: Any, constant: bool = True) -> Any:
    value = builder.load(_slot(builder, block, word, held))
    if constant:
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = StructType

    def generic_resolve(self, struct: StructType, name: str) -> Any:
        word, part = offsets(struct.form).get(name, (0, None))
        if part is None:
            return None
        return _method_type(struct, word, part) if part.tag == "method" else numba_type(part)


@lower_getattr_generic(StructType)
def _get_field(context: Any, builder: Any, struct: StructType, block: Any, name: str) -> Any:
    word, part = offsets(struct.form)[name]
    field = numba_type(part)
    if part.tag == "bool":
        return builder.icmp_unsigned("!=", _load(builder, block, word, WORD, part.name == "constant"), WORD(0))
    if part.tag in ("float", "int", "struct"):
        return _load(builder, block, word, context.get_value_type(field), part.name != "")
    lengths = [_load(builder, block, word + axis, WORD) for axis in range(1, part.words)]
    if part.tag != "array":
        start = _load(builder, block, word, cgutils.voidptr_t)
        return _aggregate(builder, context.get_value_type(field), {0: start, 1: lengths[0]})
    size, shape = WORD(field.dtype.bitwidth // 8), cgutils.pack_array(builder, lengths)
    members = {
        "nitems": reduce(builder.mul, lengths),
        "itemsize": size,
        "data": _load(builder, block, word, context.get_data_type(field.dtype).as_pointer()),
        "shape": shape,
        "strides": cgutils.pack_array(builder, [builder.mul(length, size) for length in lengths[1:]] + [size]),
    }
    position = context.data_model_manager[field].get_field_position
    return _aggregate(builder, context.get_value_type(field), {position(key): members[key] for key in members})


def _aggregate(builder: Any, held: Any, members: dict[int, Any]) -> Any:
    """A struct that is otherwise zero. numba's helpers go through memory, in several times the code."""
    value = held(None)
    for position, member in members.items():
        value = builder.insert_value(value, member, position)
    return value


@lower_setattr_generic(StructType)
def _set_field(context: Any, builder: Any, call: Any, values: Any, name: str) -> None:
    word, part = offsets(call.args[0].form)[name]
    if not part.is_number or part.name == "constant":
        raise TypeError(f"{call.args[0].form.name}.{name} cannot be assigned to")
    value = context.cast(builder, values[1], call.args[1], numba_type(part))
    value = builder.zext(value, WORD) if part.tag == "bool" else value
    builder.store(value, _slot(builder, values[0], word, value.type))


@cache
def _method_type(struct: StructType, word: int, part: Form) -> Any:
    """A call through the address that a bound component holds for one of its methods."""
    result, *arguments = map(numba_type, part.parts)

    class Method(AbstractTemplate):  # type: ignore[misc]
        key = f"{struct}.{word}"

        def generic(self, given: Any, named: Any) -> Any:
            if named or len(given) != len(arguments):
                return None
            fits = all(self.context.can_convert(*pair) is not None for pair in zip(given, arguments, strict=True))
            return signature(result, *arguments, recvr=struct) if fits else None

    @lower_builtin(Method.key, struct, *arguments)
    def call(context: Any, builder: Any, _: Any, values: Any) -> Any:
        convention, takes = context.call_conv, (struct, *arguments)
        callee = _load(builder, values[0], word, convention.get_function_type(result, takes).as_pointer())
        status, value = convention.call_function(builder, callee, result, takes, values)
        failed = _slot(builder, values[0], offsets(struct.form)["_failed"][0], WORD)
        with cgutils.if_unlikely(builder, status.is_error):
            builder.store(WORD(1), failed)
            with builder.if_then(status.is_python_exc):
                convention.return_user_exc(builder, CallbackFailedError, ())
            convention.return_status_propagate(builder, status)
        if part.parts[0].tag == "float" and part.parts[0].parts:
            (lowest,) = part.parts[0].parts
            with cgutils.if_unlikely(builder, builder.fcmp_unordered("<", value, value.type(lowest))):
                builder.store(WORD(1), failed)
                message = refusal(part.name, part.parts[0], "NaN" if lowest == -inf else "NaN or less than 0")
                convention.return_user_exc(builder, BadResultError, (message,))
        return value

    cpu_target.target_context.refresh()
    return types.BoundFunction(Method, struct)


def _is_row_access(given: Any) -> bool:
    return isinstance(given[0], RowsType) and isinstance(given[1], types.Integer)


@infer_global(operator.getitem)
class _GetRow(AbstractTemplate):  # type: ignore[misc]
    def generic(self, given: Any, named: Any) -> Any:
        return signature(given[0].item, given[0], types.intp) if _is_row_access(given) else None


@infer_global(operator.setitem)
class _SetRow(AbstractTemplate):  # type: ignore[misc]
    def generic(self, given: Any, named: Any) -> Any:
        fits = _is_row_access(given) and isinstance(given[2], types.Record) and given[2] == given[0].item
        return signature(types.none, given[0], types.intp, given[2]) if fits else None


@infer_global(len)
class _CountRows(AbstractTemplate):  # type: ignore[misc]
    def generic(self, given: Any, named: Any) -> Any:
        return signature(types.intp, given[0]) if isinstance(given[0], RowsType) else None


@lower_builtin(operator.getitem, RowsType, types.Integer)
def _get_row(context: Any, builder: Any, call: Any, values: Any) -> Any:
    rows, index, item = values[0], values[1], call.args[0].item
    if context.enable_boundscheck:
        with cgutils.if_unlikely(builder, builder.icmp_unsigned(">=", index, builder.extract_value(rows, 1))):
            context.call_conv.return_user_exc(builder, IndexError, ("row index is out of bounds",))
    held = context.get_data_type(item)
    row = builder.gep(builder.bitcast(builder.extract_value(rows, 0), held.as_pointer()), [index], inbounds=True)
    return row if isinstance(item, types.Record) else builder.load(row)


@lower_builtin(operator.setitem, RowsType, types.Integer, types.Record)
def _set_row(context: Any, builder: Any, call: Any, values: Any) -> Any:
    cgutils.raw_memmove(builder, _get_row(context, builder, call, values), values[2], WORD(1), call.args[2].size, 8)
    return context.get_dummy_value()


@lower_builtin(len, RowsType)
def _count_rows(context: Any, builder: Any, call: Any, values: Any) -> Any:
    return builder.extract_value(values[0], 1)
