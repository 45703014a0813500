"""The registry: which plugins are loaded, and which components and recipes they offer."""

import warnings
from collections.abc import Iterable, Mapping
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any, TypeVar

import pluggy

from . import hooks
from .component import Component, Parameter, parameters
from .errors import InputError, RouteloomWarning, suggestion

C = TypeVar("C", bound=Component)
MAX_NESTING = 20


class Registry:
    """Installed plugins plus `plugins`: modules or objects with hook implementations, or component classes."""

    def __init__(self, plugins: Iterable[object] = ()) -> None:
        self.manager = pluggy.PluginManager("routeloom")
        self.manager.add_hookspecs(hooks)
        self.components: dict[str, dict[str, type[Component]]] = {}
        self.recipes: dict[str, Path] = {}
        self.origins: dict[type[Component], str] = {}
        self.plugins = tuple(plugins)
        # Built-ins go first, so that a clash is laid at the newcomer's door.
        for entry in sorted(_entry_points(), key=lambda entry: not entry.value.startswith("routeloom.plugins.")):
            try:
                self._add(entry.load(), entry.value)
            except Exception as error:
                warnings.warn(f"the plugin {entry.value} failed to load: {error!r}", RouteloomWarning, stacklevel=2)
        for plugin in self.plugins:
            self._add(plugin, getattr(plugin, "__name__", f"{type(plugin).__name__} at {id(plugin):#x}"))

    def _add(self, plugin: object, origin: str) -> None:
        def register(component: type[Component]) -> None:
            self.components.setdefault(component.kind, {})[component.name] = component
            self.origins[component] = origin

        if isinstance(plugin, type) and issubclass(plugin, Component):
            register(plugin)
            return
        self.manager.register(plugin, origin)
        for hook, callback in (
            (self.manager.hook.routeloom_components, register),
            (self.manager.hook.routeloom_recipes, self.recipes.__setitem__),
        ):
            for implementation in hook.get_hookimpls():
                if implementation.plugin is plugin:
                    implementation.function(callback)

    def named(self, kind: type[C]) -> dict[str, type[C]]:
        """The registered components of one kind, by name."""
        return {name: found for name, found in self.components.get(kind.kind, {}).items() if issubclass(found, kind)}

    def build(self, kind: type[C], spec: Any, place: str = "") -> C:
        """Make a component from a name, a table with `name`, or an instance. `place` starts error messages."""
        place = place or kind.kind
        if place.count(".") > MAX_NESTING:
            raise InputError(f"{place}: components nest more than {MAX_NESTING} deep.")
        chosen, given = self._choose(kind, spec, place)
        known = parameters(chosen)
        for key in given.keys() - known.keys():
            raise InputError(f'{place}: {chosen.name} has no parameter "{key}".{suggestion(str(key), known)}')
        values = {
            name: self._value(field, given.get(name, field.default), f"{place}.{name}")
            for name, field in known.items()
            if name in given or not field.required
        }
        for name in known.keys() - values.keys():
            raise InputError(f'{place}: {chosen.name} needs the parameter "{name}".')
        component = chosen(**values)
        try:
            component.check()
        except InputError as error:
            raise error.at(place) from None
        return component

    def _choose(self, kind: type[C], spec: Any, place: str) -> tuple[type[C], dict[str, Any]]:
        if isinstance(spec, kind):
            return type(spec), {name: getattr(spec, name) for name in parameters(type(spec))}
        given = dict(spec) if isinstance(spec, Mapping) else {"name": spec}
        name, known = given.pop("name", None), self.named(kind)
        if not isinstance(name, str):
            raise InputError(f'{place}: expected the name of a {kind.kind}, or a table with "name".')
        if name not in known:
            raise InputError(f'{place}: there is no {kind.kind} "{name}".{suggestion(name, known)}')
        return known[name], given

    def _value(self, field: Parameter, value: Any, place: str) -> Any:
        try:
            # TOML has no null.
            value = field.accept(None if field.optional and value == "none" else value)
        except InputError as error:
            raise error.at(place) from None
        if field.slot is None or value is None:
            return value
        if field.many:
            return tuple(self.build(field.slot, item, f"{place}.{index}") for index, item in enumerate(value))
        return self.build(field.slot, value, place)


@cache
def _entry_points() -> tuple[Any, ...]:
    return tuple(entry_points(group="routeloom"))


@cache
def _installed() -> Registry:
    return Registry()


def registry_with(plugins: Iterable[object] = ()) -> Registry:
    """The registry of the installed plugins, with these added."""
    extra = tuple(plugins)
    return Registry(extra) if extra else _installed()
