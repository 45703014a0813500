"""What is installed, in the shape from which the page builds its forms."""

import inspect
from collections.abc import Mapping
from typing import Any

import attrs

from .. import core
from ..core import Component, InputError, Parameter, Plan, Reader, Recipe, Registry, Writer, parameters, suggestion
from ..core.search.recipe_limits import parse_toml

Json = dict[str, Any]
# Keywords of `read` that are no reader's own. They could load code, open a file or call a server.
RESERVED = {"source", "plugins", "name", "reader", "roads", "geocoder", "map", "progress"}
ROUNDING = Parameter("rounding", "text", None, "How distances are rounded", choices=("none", "nearest", "dimacs"))


def describe_components(registry: Registry) -> Json:
    return {
        kind: {
            name: {
                "summary": _summary(component),
                "parameters": [describe(field, registry) for field in parameters(component).values()],
            }
            for name, component in components.items()
        }
        for kind, components in registry.components.items()
    }


def describe(field: Parameter, registry: Registry) -> Json:
    """For a nested component, `choices` names those that fit."""
    facts = ("name", "type", "help", "many", "optional", "required", "at_least", "above", "at_most")
    return {fact: getattr(field, fact) for fact in facts} | {
        "default": None if field.required else _plain(field.default),
        "kind": field.slot.kind if field.slot else None,
        "choices": sorted(registry.named(field.slot)) if field.slot else field.choices,
    }


def recipe_fields() -> list[Parameter]:
    return [
        Parameter("algorithm", "component", attrs.NOTHING, "The search method", slot=core.Algorithm),
        Parameter("stopping", "component", "budget", "When the run ends", slot=core.Stopping),
    ]


def recipe_from(given: Any, registry: Registry) -> Recipe:
    """A registered recipe by name, or one written out. Unlike `load_recipe`, this never takes a path."""
    if isinstance(given, Mapping):
        return core.load_recipe(given, registry)
    if not isinstance(given, str):
        raise InputError("recipe: expected a recipe's name or a JSON object.")
    if given not in registry.recipes:
        raise InputError(f'recipe: there is no recipe "{given}".{suggestion(given, registry.recipes)}')
    return core.load_recipe(registry.recipes[given], registry)


def recipe_from_toml(data: bytes, registry: Registry) -> Recipe:
    return recipe_from(parse_toml(data, "recipe"), registry)


def reading_options(registry: Registry) -> dict[str, Parameter]:
    """The options of all readers."""
    fields = (field for reader in registry.named(Reader).values() for field in parameters(reader).values())
    options = {field.name: field for field in fields if field.name not in RESERVED and field.slot is None}
    options.pop("rounding", None)
    return options | {"rounding": ROUNDING}


def writing_options(writer: type[Writer]) -> dict[str, Parameter]:
    """Those that a request may set: free text could be a path or an address."""
    fields = parameters(writer).items()
    return {name: field for name, field in fields if field.type in ("bool", "int", "float") or field.choices}


def plan_formats(registry: Registry) -> list[Json]:
    writers = [writer for writer in registry.named(Writer).values() if Plan in writer.writes]
    by_ending = {ending: writer for writer in writers for ending in writer.endings if ending != "/"}
    return [{"ending": ending, "summary": _summary(writer)} for ending, writer in by_ending.items()]


def _summary(component: type[Component]) -> str:
    return " ".join(inspect.cleandoc(component.__doc__ or "").split("\n\n")[0].split())


def _plain(value: Any) -> Any:
    if isinstance(value, Component):
        return core.as_spec(value)
    if isinstance(value, type) and issubclass(value, Component):
        return value.name
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value if isinstance(value, str | int | float) else None
