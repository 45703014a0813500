"""Recipes: which components a run uses, and their parameters."""

import os
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from attrs import frozen

from ..component import Component, arguments_of, as_spec, parameters
from ..errors import InputError, suggestion
from ..plugin.registry import Registry
from .algorithm import Algorithm
from .kinds import Repair, Stopping
from .recipe_limits import MAX_BYTES, MAX_DEPTH, check_document, check_toml_text, parse_toml, too_deep

FORMAT = 1
_SLOTS: dict[str, type[Component]] = {"algorithm": Algorithm, "stopping": Stopping, "repair": Repair}
# A list, a table or a number, which the limits apply to. Other text may be a word of any shape, such as an address.
_STRUCTURED = re.compile(r"[\[{].*|.*\n.*|[+-]?(\d[\d_.eE+-]*|0[xob][\da-fA-F_]+)", re.DOTALL)


@frozen
class Recipe:
    algorithm: Algorithm
    stopping: Stopping
    # Without one, stops are dropped from a solution that breaks limits.
    repair: Repair | None = None

    def _components(self) -> dict[str, Any]:
        return {slot: component for slot in _SLOTS if (component := getattr(self, slot)) is not None}

    def as_dict(self) -> dict[str, Any]:
        """The recipe as its file would have it, with every default filled in."""
        return {"format": FORMAT, **{slot: as_spec(component) for slot, component in self._components().items()}}

    def as_toml(self) -> str:
        import tomli_w

        return tomli_w.dumps(self.as_dict())


RecipeSource = str | os.PathLike[str] | Mapping[str, Any] | Algorithm | Recipe


def load_recipe(source: RecipeSource, registry: Registry, settings: Mapping[str, Any] | None = None) -> Recipe:
    """Build a recipe from a registered name, a TOML file, nested dicts or an algorithm, then apply `settings`."""
    if isinstance(source, str | os.PathLike):
        path = _find(source, registry)
        try:
            recipe = _build(read_toml(path, "recipe"), registry)
        except InputError as error:
            raise error.at(os.fspath(source)) from None
    elif isinstance(source, Recipe):
        recipe = _build(source._components(), registry)
    else:
        check_document(source, "recipe")
        recipe = _build(source if isinstance(source, Mapping) else {"algorithm": source}, registry)
    if not settings:
        return recipe
    document = recipe._components()
    for key, value in settings.items():
        if key.count(".") >= MAX_DEPTH:
            raise too_deep("recipe").at(f"{key[:40]}...")
        step, *rest = key.split(".")
        if rest and step not in _SLOTS:
            raise InputError(f'{key}: there is no "{step}".{suggestion(step, _SLOTS)}')
        document[step] = _changed(document.get(step), _SLOTS.get(step), rest, value, key, registry)
    check_document(document, "recipe")
    return _build(document, registry)


def parse_setting(text: str) -> tuple[str, Any]:
    """Split `KEY=VALUE`. The value is read as TOML, and otherwise taken as a word."""
    key, equals, value = (part.strip() for part in text.partition("="))
    if not (key and equals and value):
        raise InputError(f'"{text}": expected KEY=VALUE, as in algorithm.ruin.stops=15.')
    if _STRUCTURED.fullmatch(value):
        check_toml_text(value, "setting")
    try:
        return key, tomllib.loads(f"value = {value}")["value"]
    except ValueError:
        return key, value


def _find(source: str | os.PathLike[str], registry: Registry) -> Path:
    if isinstance(source, str) and source in registry.recipes:
        return registry.recipes[source]
    if isinstance(source, str) and not Path(source).suffix and not os.path.isfile(source):
        raise InputError(f'there is no recipe "{source}".{suggestion(source, registry.recipes)}')
    return Path(source)


def read_toml(path: Path, what: str) -> dict[str, Any]:
    """A small TOML file, however it was saved. `what` names its kind in messages."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}.") from None
    return parse_toml(content, what)


def _build(document: Mapping[str, Any], registry: Registry) -> Recipe:
    version = document.get("format", FORMAT)
    if isinstance(version, bool) or version != FORMAT:
        raise InputError(f"format: this release reads recipes of format {FORMAT}, not {version!r}.")
    known = ("format", *_SLOTS)
    if unknown := [key for key in document if key not in known]:
        raise InputError(*(f'there is no key "{key}".{suggestion(str(key), known)}' for key in unknown))
    if "algorithm" not in document:
        raise InputError('a recipe needs an "algorithm".')
    return Recipe(
        registry.build(Algorithm, document["algorithm"], "algorithm"),
        registry.build(Stopping, document.get("stopping", "budget"), "stopping"),
        registry.build(Repair, document["repair"], "repair") if "repair" in document else None,
    )


def _changed(
    holder: Any, slot: type[Component] | None, path: list[str], value: Any, key: str, registry: Registry
) -> Any:
    """A copy of nested tables, lists and components with one value replaced. `slot` is the kind that `holder` fills."""
    if not path:
        return value
    step, *rest = path
    if isinstance(holder, list | tuple):
        if not (step.isdecimal() and len(step) < 10 and int(step) < len(holder)):
            raise InputError(f'{key}: "{step}" is no position in a list of {len(holder)}; the first is 0.')
        items = list(holder)
        items[int(step)] = _changed(items[int(step)], slot, rest, value, key, registry)
        return items
    if isinstance(holder, Component):
        if step == "name":
            # Another component has other parameters.
            return holder if value == holder.name else {"name": value}
        holder = {"name": type(holder), **arguments_of(holder)}
    table = {"name": holder} if isinstance(holder, str | type) else {} if holder is None and slot else holder
    if not isinstance(table, Mapping):
        raise InputError(f'{key}: there is nothing called "{step}" to set here.')
    chosen = table.get("name")
    if isinstance(chosen, str) and slot is not None:
        chosen = registry.named(slot).get(chosen)
    fields = parameters(chosen) if isinstance(chosen, type) and issubclass(chosen, Component) else None
    if rest and fields is not None and step not in fields:
        raise InputError(f'{key}: there is no "{step}".{suggestion(step, fields)}')
    # Without a known component there are no defaults, and building the recipe will say why.
    field = (fields or {}).get(step)
    inner = table.get(step, {} if field is None or field.required else field.default)
    if rest == ["name"] and step not in table and isinstance(inner, Mapping) and inner.get("name") != value:
        inner = {}
    return {**table, step: _changed(inner, field.slot if field else None, rest, value, key, registry)}
