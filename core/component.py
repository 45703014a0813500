"""Components: attrs classes whose fields describe their own parameters."""

import builtins
import types
import typing
from collections.abc import Callable
from functools import cache
from numbers import Integral, Real
from typing import Any, ClassVar, Literal

import attrs
from attrs import frozen

from .errors import InputError, suggestion
from .native.binding import Bindable

ValueType = Literal["float", "int", "bool", "text", "component"]
_VALUE_TYPES: dict[type, ValueType] = {float: "float", int: "int", bool: "bool", str: "text"}


@frozen
class Component(Bindable):
    """A replaceable part. A subclass that sets `kind` defines a slot; one that sets `name` fills it."""

    kind: ClassVar[str]
    name: ClassVar[str]

    def check(self) -> None:
        """Raise `InputError` if the parameters, or the nested components, cannot work together."""


@frozen
class Parameter:
    """What listings, forms and the tuner know of one field."""

    name: str
    type: ValueType
    default: Any
    help: str = ""
    many: bool = False
    optional: bool = False
    slot: builtins.type[Component] | None = None
    at_least: float | None = None
    above: float | None = None
    at_most: float | None = None
    choices: tuple[str, ...] = ()
    tune: tuple[Any, ...] | None = None
    log: bool = False
    # Whether each of its many values is a pair.
    pairs: bool = False

    @property
    def required(self) -> bool:
        return self.default is attrs.NOTHING

    def accept(self, value: Any) -> Any:
        """The value in the field's own type, or an `InputError`. Nested components pass through."""
        if value is None and self.optional:
            return None
        if not self.many:
            return self._accept_one(value)
        if not isinstance(value, list | tuple):
            raise InputError(f"expected a list, got {value!r}.")
        return tuple(map(self._accept_pair if self.pairs else self._accept_one, value))

    def _accept_pair(self, value: Any) -> Any:
        if not isinstance(value, list | tuple) or len(value) != 2:
            raise InputError(f"expected a list of pairs, got {value!r} in it.")
        return tuple(map(self._accept_one, value))

    def _accept_one(self, value: Any) -> Any:
        if self.type in ("float", "int"):
            return self._accept_number(value)
        if self.type == "bool" and not isinstance(value, bool):
            raise InputError(f"expected true or false, got {value!r}.")
        if self.type == "text" and not isinstance(value, str):
            raise InputError(f"expected text, got {value!r}.")
        if self.choices and value not in self.choices:
            raise InputError(f'there is no choice "{value}".{suggestion(value, self.choices)}')
        return value

    def _accept_number(self, value: Any) -> float:
        whole = self.type == "int"
        if isinstance(value, bool) or not isinstance(value, Integral if whole else Real):
            raise InputError(f"expected {'a whole number' if whole else 'a number'}, got {value!r}.")
        raw: Any = value
        if not abs(raw) < (2**62 if whole else 1e300):
            raise InputError(f"expected a finite number of ordinary size, got {value!r}.")
        number = int(raw) if whole else float(raw)
        if self.at_least is not None and number < self.at_least:
            raise InputError(f"must be at least {self.at_least:g}, got {number:g}.")
        if self.above is not None and number <= self.above:
            raise InputError(f"must be above {self.above:g}, got {number:g}.")
        if self.at_most is not None and number > self.at_most:
            raise InputError(f"must be at most {self.at_most:g}, got {number:g}.")
        return number


def parameter(
    default: Any = attrs.NOTHING,
    *,
    help: str,
    at_least: float | None = None,
    above: float | None = None,
    at_most: float | None = None,
    choices: tuple[str, ...] = (),
    tune: tuple[Any, ...] | None = None,
    log: bool = False,
    key: str | None = None,
) -> Any:
    """Declare a parameter.

    Annotate it `float`, `int`, `bool`, `str` or a kind of component; `tuple[X, ...]`, `tuple[tuple[X, X], ...]`
    and `X | None` work too.
    A nested component's default is written as in a recipe: a name, or a dict with `name`.
    `tune` is `(low, high)` for a number, on a log scale if `log`, and lists the alternatives for anything else.
    The tuner leaves a parameter without `tune` alone. `key` is what recipes and the constructor call the
    parameter, where the field cannot have that name because a method has it.
    """
    facts = {"help": help, "at_least": at_least, "above": above, "at_most": at_most}
    facts |= {"choices": choices, "tune": tune, "log": log}  # type: ignore[dict-item]
    converter = attrs.Converter(_convert, takes_self=True, takes_field=True)  # type: ignore[call-overload]
    return attrs.field(default=default, converter=converter, kw_only=True, alias=key, metadata={"parameter": facts})


def memory(create: Callable[[Any, Any], Any]) -> Any:
    """Declare working memory, which `create(component, model)` makes each time the component is bound."""
    return attrs.field(default=None, init=False, repr=False, eq=False, metadata={"memory": create})


def _convert(value: Any, component: Component, field: Any) -> Any:
    try:
        return parameters(type(component))[field.alias].accept(value)
    except InputError as error:
        raise error.at(field.alias) from None


def parameters(component: type[Component]) -> dict[str, Parameter]:
    """The parameters of a component class, by name."""
    return _parameters(typing.cast(Any, component))


@cache
def _parameters(component: Any) -> dict[str, Parameter]:
    hints = typing.get_type_hints(component)
    return {field.alias: _describe(field, hints[field.name]) for field in attrs.fields(component) if field.init}


def _describe(field: Any, hint: Any) -> Parameter:
    optional = typing.get_origin(hint) in (types.UnionType, typing.Union) and type(None) in typing.get_args(hint)
    if optional:
        hint = next(option for option in typing.get_args(hint) if option is not type(None))
    many = typing.get_origin(hint) is tuple
    if many:
        hint = typing.get_args(hint)[0]
    if pairs := many and any(hint == tuple[each, each] for each in _VALUE_TYPES):  # type: ignore[valid-type]
        hint = typing.get_args(hint)[0]
    facts = {"many": many, "pairs": pairs, "optional": optional, **field.metadata.get("parameter", {})}
    if isinstance(hint, type) and issubclass(hint, Component):
        return Parameter(field.alias, "component", field.default, slot=hint, **facts)
    if hint not in _VALUE_TYPES:
        raise TypeError(f"the parameter {field.name} must be a number, bool, str or component, not {hint}")
    return Parameter(field.alias, _VALUE_TYPES[hint], field.default, **facts)


def arguments_of(component: Component) -> dict[str, Any]:
    """The value of each parameter, by its name."""
    return {field.alias: getattr(component, field.name) for field in attrs.fields(type(component)) if field.init}


def as_spec(component: Component) -> dict[str, Any]:
    """A component as a recipe writes it, with every default filled in. A `None` that is no default is "none"."""

    def plain(value: Any) -> Any:
        if isinstance(value, Component):
            return as_spec(value)
        if isinstance(value, tuple):
            return [plain(item) for item in value]
        return "none" if value is None else value

    spec: dict[str, Any] = {"name": component.name}
    for name, value in arguments_of(component).items():
        if value is not None or parameters(type(component))[name].default is not None:
            spec[name] = plain(value)
    return spec
