"""Variants of a recipe that each lack one part, to show what the part is worth."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from ...core import Component, InputError, Recipe, Registry, load_recipe, parameters, suggestion
from ...core.component import arguments_of
from ...core.search.recipe import parse_setting
from ..common import shown

EVERYTHING = "all"


class Removal(NamedTuple):
    """A part, by its dotted name, and the setting that takes it out."""

    part: str
    key: str
    value: Any


def variants(recipe: Recipe, wishes: Iterable[str], registry: Registry) -> dict[str, Recipe]:
    """By label. A wish is "all", a dotted key for the parts at or below it, or KEY=VALUE for that one change."""
    removals = {}
    for removal in _removals(recipe.algorithm, "algorithm"):
        # A component refuses to go without what it needs, such as the last of its operators.
        with suppress(InputError):
            removals[removal.part] = load_recipe(recipe, registry, {removal.key: removal.value})
    found = {}
    for wish in wishes:
        if "=" in wish:
            key, value = parse_setting(wish)
            found[f"{_brief(key)}={shown(value)}"] = load_recipe(recipe, registry, {key: value})
            continue
        parts = [part for part in removals if wish in (EVERYTHING, part) or part.startswith((f"{wish}.", f"{wish}["))]
        if not parts:
            raise InputError(
                f'ablate: the recipe has no part to take out at "{wish}".{suggestion(wish, removals)}'
                " To replace a part, give KEY=VALUE."
            )
        found |= {f"without {_brief(part)}": removals[part] for part in parts}
    return found


def _brief(key: str) -> str:
    return key.removeprefix("algorithm.")


def _removals(component: Component, place: str) -> Iterator[Removal]:
    """Each item of a list of components, each optional component, each switch that is on, each chance or share."""
    for name, value in arguments_of(component).items():
        field, key = parameters(type(component))[name], f"{place}.{name}"
        if field.many and field.slot is not None:
            names = [item.name for item in value or ()]
            for index, item in enumerate(value or ()):
                part = f"{key}[{item.name}]" if names.count(item.name) == 1 else f"{key}[{index}]"
                yield Removal(part, key, [*value[:index], *value[index + 1 :]])
                yield from _removals(item, f"{key}.{index}")
        elif isinstance(value, Component):
            if field.optional:
                yield Removal(key, key, "none")
            yield from _removals(value, key)
        elif value is True:
            yield Removal(key, key, False)
        elif isinstance(value, float) and value > 0 and field.at_least == 0 and 0 < (field.at_most or 0) <= 1:
            yield Removal(key, key, 0.0)
