"""Components in words, derived from their fields: for `routeloom plugins` and for the manual."""

import inspect
import json
import sys
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ..core import Component, Parameter, parameters

Kinds = Mapping[str, Sequence[type[Component]]]

_TYPE_WORDS = {"float": "number", "int": "whole number", "bool": "true or false", "text": "text"}


def description(component: type[Component]) -> str:
    """The first paragraph of the class's own docstring, on one line."""
    return " ".join(inspect.cleandoc(component.__doc__ or "").split("\n\n")[0].split())


def kind_of(component: type[Component]) -> type[Component]:
    """The class that defines a component's kind."""
    return next(base for base in component.__mro__ if "kind" in vars(base))


def how_to_add(kind: type[Component]) -> str:
    """Where a kind's class is imported from, and the methods that it declares."""
    parts = kind.__module__.split(".")
    packages = (".".join(parts[:length]) for length in range(1, len(parts)))
    exporting = (name for name in packages if name in sys.modules and kind in vars(sys.modules[name]).values())
    methods = [
        f"`{name}({', '.join(list(inspect.signature(function).parameters)[1:])})`"
        for name, member in vars(kind).items()
        if name[0] != "_" and name != "self_check" and inspect.isfunction(function := inspect.unwrap(member))
    ]
    home = next(exporting, kind.__module__)
    return f"Class: `{home}.{kind.__name__}`." + (f" Methods: {', '.join(methods)}." if methods else "")


def as_toml(value: Any) -> str:
    """A value as a recipe writes it."""
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {as_toml(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(as_toml, value)) + "]"
    if isinstance(value, Component):
        return as_toml(value.name)
    return json.dumps("none" if value is None else value, ensure_ascii=False, default=str)


def default(parameter: Parameter) -> str:
    return "required" if parameter.required else as_toml(parameter.default)


def accepted(parameter: Parameter) -> str:
    """The values that a parameter takes."""
    words = parameter.slot.kind if parameter.slot else _TYPE_WORDS[parameter.type]
    if parameter.choices:
        words = "one of " + ", ".join(parameter.choices)
    bounds = {"≥": parameter.at_least, ">": parameter.above, "≤": parameter.at_most}
    if limits := [f"{sign} {bound:g}" for sign, bound in bounds.items() if bound is not None]:
        words += " " + " and ".join(limits)
    if parameter.pairs:
        words = f"pairs of {words}"
    if parameter.many:
        words = f"list, each {words}" if parameter.choices else f"list of {words}"
    return words + (", or none" if parameter.optional else "")


def tuned(parameter: Parameter) -> str:
    """What the tuner tries; empty if it leaves the parameter alone."""
    if parameter.tune is None:
        return ""
    if parameter.type in ("float", "int") and not parameter.many:
        low, high = parameter.tune
        return f"{low:g} to {high:g}{', log scale' if parameter.log else ''}"
    return ", ".join(map(as_toml, parameter.tune))


def as_markdown(kinds: Kinds) -> str:
    return "\n".join(_markdown_lines(kinds))


def _markdown_lines(kinds: Kinds) -> Iterator[str]:
    yield "# Components\n"
    yield "Generated from the components' own fields by `routeloom plugins --markdown`.\n"
    yield "| Kind | Components |\n|---|---|"
    for kind, components in kinds.items():
        yield f"| [{kind}](#{kind}) | {', '.join(f'`{component.name}`' for component in components)} |"
    for kind, components in kinds.items():
        base = kind_of(components[0])
        yield f"\n## {kind}\n\n{description(base)}\n\n{how_to_add(base)}"
        for component in components:
            yield f"\n### {kind} `{component.name}`\n\n{description(component)}".rstrip()
            if fields := parameters(component).values():
                yield "\n| Parameter | Default | Takes | Tuned over | Meaning |\n|---|---|---|---|---|"
                yield from map(_markdown_row, fields)


def _markdown_row(field: Parameter) -> str:
    cells = [f"`{field.name}`", "required" if field.required else f"`{default(field)}`"]
    cells += [accepted(field), tuned(field), field.help]
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"
