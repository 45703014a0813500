"""`routeloom plugins`."""

import textwrap
from collections.abc import Iterator
from typing import Annotated

from rich.text import Text
from typer import Argument, Option

from ..core import Component, InputError, Registry, parameters, registry_with, suggestion
from . import catalogue
from .console import note, plain, stdout
from .options import Plugins, plugins_from


def plugins(
    word: Annotated[
        str | None, Argument(metavar="[NAME]", help="A kind, component or plugin to describe in full.")
    ] = None,
    markdown: Annotated[bool, Option("--markdown", help="Print a catalogue in Markdown.")] = False,
    plugin: Plugins = None,
) -> None:
    """List the components that recipes and problems can name, with their parameters."""
    working: tuple[str, ...] = ()
    faults: list[str] = []
    for name in plugin or ():
        try:
            working = plugins_from([*working, name])
        except InputError as error:
            faults += error.faults
    registry = registry_with(working)
    try:
        kinds = _select(registry, word)
    except InputError as error:
        raise InputError(*faults, *error.faults) from None
    if markdown:
        print(catalogue.as_markdown(kinds))
    else:
        _show(kinds, registry, in_full=word is not None)
    if faults:
        raise InputError(*faults)


def _show(kinds: catalogue.Kinds, registry: Registry, in_full: bool) -> None:
    lines: list[Text] = []
    for kind, components in kinds.items():
        lines.append(plain(kind, "bold underline"))
        for component in components:
            lines.append(
                plain(f"  {component.name}", "bold").append(plain(f"  ({registry.origins[component]})", "dim"))
            )
            lines += _wrapped(catalogue.description(component), 6)
            lines += _in_full(component) if in_full else _in_brief(component)
        lines.append(Text())
    stdout.print(Text("\n").join(lines), soft_wrap=True)
    if not in_full:
        note("`routeloom plugins NAME` explains the parameters of a kind, component or plugin.")


def _select(registry: Registry, word: str | None) -> catalogue.Kinds:
    def words(component: type[Component]) -> set[str]:
        origin = registry.origins[component]
        return {component.kind, component.name, origin, origin.split(".")[0]}

    everything = sorted(registry.origins, key=lambda component: (component.kind, component.name))
    kinds: dict[str, list[type[Component]]] = {}
    for component in everything:
        if word is None or word in words(component):
            kinds.setdefault(component.kind, []).append(component)
    if word is not None and not kinds:
        known = set().union(*map(words, everything))
        raise InputError(f'there is no kind, component or plugin "{word}".{suggestion(word, known)}')
    return kinds


def _in_brief(component: type[Component]) -> Iterator[Text]:
    pairs = (f"{name}={catalogue.default(field)}" for name, field in parameters(component).items())
    return _wrapped("  ".join(pairs), 6, "cyan")


def _in_full(component: type[Component]) -> Iterator[Text]:
    for name, field in parameters(component).items():
        facts = catalogue.accepted(field) + (f"; tuned over {catalogue.tuned(field)}" if field.tune else "")
        yield from _wrapped(f"{name} = {catalogue.default(field)}  ({facts})", 6, "cyan")
        yield from _wrapped(field.help, 10)


def _wrapped(text: str, indent: int, style: str = "") -> Iterator[Text]:
    width = max(stdout.width - indent, 20)
    for line in textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False):
        yield plain(" " * indent + line, style)
