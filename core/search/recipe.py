"""Recipes: which components a run uses, and their parameters."""

import os
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from attrs import frozen

from ..component import Component, arguments_of, as_spec
from ..errors import InputError, suggestion
from ..io import decode_text
from ..plugin.registry import Registry
from .algorithm import Algorithm
from .kinds import Stopping

FORMAT = 1
MAX_BYTES = 1_000_000


@frozen
class Recipe:
    algorithm: Algorithm
    stopping: Stopping

    def as_dict(self) -> dict[str, Any]:
        """The recipe as its file would have it, with every default filled in."""
        return {"format": FORMAT, "algorithm": as_spec(self.algorithm), "stopping": as_spec(self.stopping)}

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
        recipe = _build({"algorithm": source.algorithm, "stopping": source.stopping}, registry)
    else:
        recipe = _build(source if isinstance(source, Mapping) else {"algorithm": source}, registry)
    if not settings:
        return recipe
    document = {"algorithm": recipe.algorithm, "stopping": recipe.stopping}
    for key, value in settings.items():
        document = _changed(document, key.split("."), value, key)
    return _build(document, registry)


def parse_setting(text: str) -> tuple[str, Any]:
    """Split `KEY=VALUE`. The value is read as TOML, and otherwise taken as a word."""
    key, equals, value = (part.strip() for part in text.partition("="))
    if not (key and equals and value):
        raise InputError(f'"{text}": expected KEY=VALUE, as in algorithm.ruin.stops=15.')
    try:
        return key, tomllib.loads(f"value = {value}")["value"]
    except (tomllib.TOMLDecodeError, RecursionError):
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
    if len(content) > MAX_BYTES:
        raise InputError(f"a {what} may have at most {MAX_BYTES:,} bytes.")
    try:
        return tomllib.loads(decode_text(content).replace("\r\n", "\n").replace("\r", "\n"))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"not valid TOML: {error}.") from None
    except RecursionError:
        raise InputError("its tables nest too deeply.") from None


def _build(document: Mapping[str, Any], registry: Registry) -> Recipe:
    version = document.get("format", FORMAT)
    if isinstance(version, bool) or version != FORMAT:
        raise InputError(f"format: this release reads recipes of format {FORMAT}, not {version!r}.")
    known = ("format", "algorithm", "stopping")
    if unknown := [key for key in document if key not in known]:
        raise InputError(*(f'there is no key "{key}".{suggestion(str(key), known)}' for key in unknown))
    if "algorithm" not in document:
        raise InputError('a recipe needs an "algorithm".')
    return Recipe(
        registry.build(Algorithm, document["algorithm"], "algorithm"),
        registry.build(Stopping, document.get("stopping", "budget"), "stopping"),
    )


def _changed(holder: Any, path: list[str], value: Any, key: str) -> Any:
    """A copy of nested tables, lists and components with one value replaced."""
    if not path:
        return value
    step, *rest = path
    if isinstance(holder, list | tuple):
        if not (step.isdecimal() and int(step) < len(holder)):
            raise InputError(f'{key}: "{step}" is no position in a list of {len(holder)}; the first is 0.')
        return [_changed(item, rest, value, key) if index == int(step) else item for index, item in enumerate(holder)]
    if isinstance(holder, Component):
        if step == "name" and value != holder.name:
            # Another component has other parameters.
            return {"name": value}
        if step == "name":
            return holder
        fields = arguments_of(holder)
        holder = {"name": type(holder), **fields}
    table = {"name": holder} if isinstance(holder, str) else holder
    if not isinstance(table, Mapping):
        raise InputError(f'{key}: there is nothing called "{step}" to set here.')
    if rest and step not in table and set(table) != {"name"}:
        raise InputError(f'{key}: there is no "{step}".{suggestion(step, map(str, table))}')
    return {**table, step: _changed(table.get(step, {}), rest, value, key)}
