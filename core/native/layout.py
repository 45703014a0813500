"""Data that Python and compiled code share. Nothing here imports numba.

A `Struct` reaches compiled code as one pointer, however many arrays it holds. That keeps calls cheap,
compiling quick and reference counting out of the hot loops.
"""

import typing
from collections.abc import Iterator
from difflib import get_close_matches
from functools import cache, cached_property
from typing import Annotated, Any, Generic, Self, TypeVar
from weakref import WeakValueDictionary

import numpy as np
from attrs import evolve, frozen
from numpy.typing import NDArray


@frozen(cache_hash=True)
class Form:
    """How one value is held: a hashable description from which its numba type follows."""

    tag: str  # void, float, int, bool, array, record, table, struct, list or method
    name: str = ""
    parts: tuple[Any, ...] = ()

    @property
    def is_number(self) -> bool:
        return self.tag in ("float", "int", "bool")

    @property
    def words(self) -> int:
        """The 8-byte words it takes inside a struct: an address, then a length per axis."""
        if self.tag == "array":
            return 1 + int(self.parts[0])
        return 2 if self.tag in ("table", "list") else 1


Ints = Annotated[NDArray[np.int64], Form("array", "int64", (1,))]
Floats = Annotated[NDArray[np.float64], Form("array", "float64", (1,))]
IntGrid = Annotated[NDArray[np.int64], Form("array", "int64", (2,))]
FloatGrid = Annotated[NDArray[np.float64], Form("array", "float64", (2,))]
Int32Grid = Annotated[NDArray[np.int32], Form("array", "int32", (2,))]
Int32 = Annotated[int, "int32"]
Float32 = Annotated[float, "float32"]

_SCALARS: dict[Any, Form] = {float: Form("float"), int: Form("int"), bool: Form("bool"), type(None): Form("void")}
_RECORD_FIELDS = {float: "float64", int: "int64", bool: "bool"}


class Record:
    """Subclass it with annotated numbers to describe the rows of a `Table`."""

    @classmethod
    def native_form(cls) -> Form:
        hints = typing.get_type_hints(cls, include_extras=True)
        if taken := [name for name in hints if hasattr(np.record, name)]:
            raise TypeError(f"{cls.__name__}.{taken[0]}: numpy records use this name themselves")
        fields = ((name, _RECORD_FIELDS.get(hint) or hint.__metadata__[0]) for name, hint in hints.items())
        return Form("record", cls.__name__, tuple(fields))


R = TypeVar("R", bound=Record)


@cache
def record_dtype(form: Form) -> np.dtype[Any]:
    return np.dtype(list(form.parts), align=True)


class Table(Generic[R]):
    """Rows with named fields: `table[i].load`. Indices are never negative. Python also has `column`."""

    def __init__(self, row: type[R], length: int) -> None:
        dtype = record_dtype(form_of(row))  # type: ignore[arg-type]
        # Start on a cache line, so that a row of 64 bytes costs one.
        raw = np.zeros(length * dtype.itemsize + 64, np.uint8)
        skip = -raw.ctypes.data % 64
        self.array: NDArray[Any] = raw[skip : skip + length * dtype.itemsize].view((np.record, dtype))

    def __len__(self) -> int:
        return len(self.array)

    def __getitem__(self, index: int) -> R:
        # Counting from the end would turn NONE or POOLED into some other row.
        if isinstance(index, int | np.integer) and index < 0:
            raise IndexError(f"a table has no row {index}")
        return typing.cast(R, self.array[index])

    def __setitem__(self, index: int, row: R) -> None:
        self.array[index] = row

    def __iter__(self) -> Iterator[R]:
        return iter(self.array)

    def column(self, name: str) -> NDArray[Any]:
        """A writable view of one field of every row."""
        return self.array[name]


@cache
def form_of(hint: Any) -> Form | None:
    """The form that an annotation stands for, or `None` if only Python can see such values."""
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin is Annotated:
        return arguments[1] if isinstance(arguments[1], Form) else form_of(arguments[0])
    if origin is Table:
        return Form("table", parts=(form_of(arguments[0]),))
    if origin is tuple and arguments[1:] == (...,):
        item = form_of(arguments[0])
        if item is not None and item.tag == "struct":
            return Form("list", parts=(item,))
        return {float: form_of(Floats), int: form_of(Ints)}.get(arguments[0])
    if hasattr(hint, "native_form"):
        return typing.cast(Form, hint.native_form())
    return _SCALARS.get(hint)


@cache
def offsets(form: Form) -> dict[str, tuple[int, Form]]:
    """Each field's first word, and its form."""
    found, word = {}, 0
    for name, part in form.parts:
        found[name] = word, part
        word += part.words
    return found


living: "WeakValueDictionary[int, Block]" = WeakValueDictionary()


class Block:
    """Memory laid out by a form. Numbers can be read and set from both sides; the rest is fixed when it is made."""

    _form: Form
    _fields: dict[str, tuple[int, Form]]
    _words: NDArray[np.int64]
    _address: int

    def _allocate(self, form: Form, values: dict[str, Any]) -> None:
        fields = offsets(form)
        # The padding keeps two threads' blocks off one cache line.
        words = np.zeros(sum(part.words for _, part in fields.values()) + 8, np.int64)
        held = vars(self)
        held.update(_form=form, _fields=fields, _words=words, _address=words.ctypes.data, _kept=[])
        held.update({name: value for name, value in values.items() if name not in fields})
        for name, (word, part) in fields.items():
            if part.is_number:
                setattr(self, name, values.get(name, 0))
            elif part.tag == "method":
                words[word] = values.get(name, 0)
            else:
                held[name] = self._link(word, part, values[name])
        living[self._address] = self

    def _link(self, word: int, part: Form, value: Any) -> Any:
        if part.tag == "struct":
            if not hasattr(value, "_form") or value._form.parts[: len(part.parts)] != part.parts:
                raise TypeError(f"{self._form.name}: expected a {part.name}, bound if a component, got {value!r}")
            self._words[word] = value._address
            return value
        if part.tag == "array":
            array = value = np.ascontiguousarray(value, part.name)
            if array.ndim != part.parts[0]:
                raise TypeError(f"{self._form.name}: expected an array of {part.parts[0]} axes, got {array.ndim}")
        elif part.tag == "table":
            array = value.array
        else:
            value = tuple(value)
            array = np.array([item._address for item in value], np.int64)
            vars(self)["_kept"].append(array)
        self._words[word : word + part.words] = array.ctypes.data, *array.shape
        return value

    @cached_property
    def _numba_type_(self) -> Any:
        from .lowering import numba_type

        return numba_type(self._form)

    if not typing.TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            word, part = vars(self).get("_fields", {}).get(name, (0, None))
            if part is None:
                raise AttributeError(f"{type(self).__name__} has no attribute {name!r}")
            if part.tag == "float":
                return self._words.view(np.float64).item(word)
            return bool(self._words[word]) if part.tag == "bool" else self._words.item(word)

        def __setattr__(self, name: str, value: Any) -> None:
            if name not in self._fields:
                self._check_new_attribute(name)
                vars(self)[name] = value
                return
            word, part = self._fields[name]
            if not part.is_number:
                raise AttributeError(f"{name} cannot be replaced; change its contents instead")
            (self._words.view(np.float64) if part.tag == "float" else self._words)[word] = value

    def _check_new_attribute(self, name: str) -> None:
        """Python may keep attributes of its own here, but a misspelt field would silently stay as it was."""
        is_own = isinstance(self, Struct) and type(self).__module__.startswith("routeloom.")
        if not is_own or name in vars(self) or name in typing.get_type_hints(type(self)):
            return
        if nearest := get_close_matches(name, self._fields, n=1, cutoff=0.85):
            raise AttributeError(f'{self._form.name} has no field "{name}". Did you mean "{nearest[0]}"?')

    def __reduce__(self) -> Any:
        raise TypeError(f"a {type(self).__name__} holds addresses, so it cannot be copied or pickled")


class Struct(Block):
    """Subclass it with annotated fields, and build it with keywords; numbers default to 0.

    Compiled code sees numbers, the array types of this module, tables, structs, bound components and
    tuples of the last two. Fields of any other type are for Python alone.
    """

    # A promise that no number changes while compiled code runs, which lets the compiler keep them in registers.
    _constant = False

    def __init__(self, **values: Any) -> None:
        self._allocate(form_of(type(self)), values)  # type: ignore[arg-type]

    @classmethod
    def native_form(cls: type[Self]) -> Form:
        hints = typing.get_type_hints(cls, include_extras=True)
        forms = {name: form_of(hint) for name, hint in hints.items() if name[0] != "_"}
        parts = [(name, form) for name, form in forms.items() if form is not None]
        if cls._constant:
            parts = [(name, evolve(form, name="constant") if form.is_number else form) for name, form in parts]
        return Form("struct", cls.__name__, tuple(parts))
