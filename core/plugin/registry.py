"""The registry: which plugins are loaded, and which components and recipes they offer."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import nullcontext
from functools import cache
from itertools import count
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import pluggy

from ..component import Component, Parameter, arguments_of, parameters
from ..errors import InputError, PluginError, RouteloomError, RouteloomWarning, explain, name_of, suggestion
from . import hooks
from .calling import call_hook, implementations
from .loading import installed_plugins, is_built_in, load_plugin
from .vetting import component_fault, hook_faults, idle_fault, is_component_class

C = TypeVar("C", bound=Component)
MAX_NESTING = 20


class Registry:
    """The installed plugins, plus `plugins`.

    Each of those is a module or an object with hooks, a component class, or the name of a Python file or module.
    A fault in one of them raises `PluginError`. A fault in an installed plugin is a warning, and costs only the
    faulty part.
    """

    def __init__(self, plugins: Iterable[object] = ()) -> None:
        self.manager = pluggy.PluginManager("routeloom")
        self.manager.add_hookspecs(hooks)
        self.components: dict[str, dict[str, type[Component]]] = {}
        self.recipes: dict[str, Path] = {}
        self.origins: dict[type[Component], str] = {}
        self.plugins = _as_tuple(plugins)
        self._recipe_origins: dict[str, str] = {}
        self._faulty: list[str] = []
        given = [load_plugin(plugin) if isinstance(plugin, str | os.PathLike) else plugin for plugin in self.plugins]
        # An author's working copy stands in for the installed one.
        copies = {name_of(plugin): plugin for plugin in given if isinstance(plugin, ModuleType)}
        for origin, plugin in installed_plugins().items():
            if origin in copies:
                self._add_or_raise(copies[origin], origin)
            else:
                self._add_or_warn(plugin, origin)
        for plugin in given:
            self._add_or_raise(plugin, name_of(plugin))

    def _add_or_raise(self, plugin: object, origin: str) -> None:
        if faults := list(self._add(plugin, origin)):
            raise PluginError("\n".join(f"the plugin {origin}: {fault}" for fault in faults))

    def _add_or_warn(self, plugin: object, origin: str) -> None:
        if isinstance(plugin, PluginError):
            messages = [str(plugin)]
        else:
            messages = [f"the plugin {origin}: {fault}" for fault in self._add(plugin, origin)]
        if messages:
            self._faulty.append(origin)
        for message in messages:
            warnings.warn(message, RouteloomWarning, stacklevel=2)

    def _add(self, plugin: Any, origin: str) -> Iterator[str]:
        """Take in what is sound of a plugin, and yield its faults."""
        if is_component_class(plugin):
            yield from self._add_component(plugin, origin)
            return
        if any(plugin is known for _, known in self.manager.list_name_plugin()):
            return
        if faults := list(hook_faults(plugin)):
            yield from faults
            return
        if not is_built_in(origin) and (idle := idle_fault(plugin)):
            yield idle
            return
        names = (origin if number == 1 else f"{origin} ({number})" for number in count(1))
        name = next(name for name in names if not self.manager.has_plugin(name))
        try:
            self.manager.register(plugin, name)
            components = self._offered(plugin, "routeloom_components", lambda component: component)
            recipes = self._offered(plugin, "routeloom_recipes", lambda name, path: (name, Path(path)))
        except (Exception, SystemExit) as error:
            self.manager.unregister(name=name)
            yield f"it failed to load: {explain(error)}"
            return
        for component in components:
            yield from self._add_component(component, origin)
        for recipe, path in recipes:
            yield from self._add_recipe(recipe, path, origin)

    def _offered(self, plugin: object, hook: str, entry: Any) -> list[Any]:
        """What one plugin passes to the `register` of a hook."""
        offered: list[Any] = []

        def register(*arguments: Any, **named: Any) -> None:
            offered.append(entry(*arguments, **named))

        entry.__qualname__ = "register"
        own = [each for each in implementations(self.manager, hook) if each.plugin is plugin]
        call_hook(own, {"register": register}, nullcontext)
        return offered

    def _add_component(self, component: Any, origin: str) -> Iterator[str]:
        if not is_component_class(component):
            yield f"register() takes a class derived from a kind of component, not {component!r}."
        elif fault := component_fault(component):
            yield fault
        elif (holder := self.components.get(component.kind, {}).get(component.name, component)) is component:
            self.components.setdefault(component.kind, {})[component.name] = component
            self.origins.setdefault(component, origin)
        else:
            yield (
                f'the {component.kind} name "{component.name}" is taken by the plugin {self.origins[holder]}.'
                f" Give {component.__name__} another name."
            )

    def _add_recipe(self, name: Any, path: Path, origin: str) -> Iterator[str]:
        if not isinstance(name, str):
            yield f"a recipe's name is text, not {name!r}."
        elif not path.is_file():
            yield f'the recipe "{name}" has no file at {path}.'
        elif self.recipes.setdefault(name, path) == path:
            self._recipe_origins.setdefault(name, origin)
        else:
            yield f'the recipe name "{name}" is taken by the plugin {self._recipe_origins[name]}.'

    def named(self, kind: type[C]) -> dict[str, type[C]]:
        """The registered components of one kind, by name."""
        return {name: found for name, found in self.components.get(kind.kind, {}).items() if issubclass(found, kind)}

    def build(self, kind: type[C], spec: Any, place: str = "") -> C:
        """Make a component from a name or class, a table with `name`, or an instance. `place` starts error messages."""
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
        try:
            component = chosen(**values)
            component.check()
        except InputError as error:
            raise error.at(place) from None
        except (RouteloomError, Warning):
            raise
        except Exception as error:
            culprit = f'the {chosen.kind} "{chosen.name}" of the plugin {self.origins.get(chosen, chosen.__module__)}'
            raise PluginError(f"{place}: {culprit} failed to check its parameters: {explain(error)}") from error
        return component

    def _choose(self, kind: type[C], spec: Any, place: str) -> tuple[type[C], dict[str, Any]]:
        if isinstance(spec, Component):
            chosen = _vetted(kind, type(spec), place)
            return chosen, arguments_of(spec)
        given = dict(spec) if isinstance(spec, Mapping) else {"name": spec}
        name, known = given.pop("name", None), self.named(kind)
        if is_component_class(name):
            return _vetted(kind, name, place), given
        if not isinstance(name, str):
            raise InputError(f'{place}: expected the {kind.kind}\'s name, or a table with "name".')
        if name not in known:
            faulty = f" It may belong to {' or '.join(self._faulty)}, which did not load." if self._faulty else ""
            raise InputError(f'{place}: there is no {kind.kind} "{name}".{suggestion(name, known)}{faulty}')
        return known[name], given

    def _value(self, field: Parameter, value: Any, place: str) -> Any:
        # TOML has no null. A text keeps the word unless there is no other way to unset it.
        is_word = field.type == "text" and (field.default is None or "none" in field.choices)
        try:
            value = field.accept(None if field.optional and value == "none" and not is_word else value)
        except InputError as error:
            raise error.at(place) from None
        if field.slot is None or value is None:
            return value
        if field.many:
            return tuple(self.build(field.slot, item, f"{place}.{index}") for index, item in enumerate(value))
        return self.build(field.slot, value, place)


def _vetted(kind: type[C], component: Any, place: str) -> type[C]:
    """A class that comes from Python, and perhaps from no plugin."""
    if fault := component_fault(component):
        raise PluginError(f"{place}: {fault}")
    if not issubclass(component, kind):
        raise InputError(f'{place}: the {component.kind} "{component.name}" is no {kind.kind}.')
    return cast(type[C], component)


def _as_tuple(plugins: Any) -> tuple[object, ...]:
    """The plugins, also if one was passed without a list around it."""
    alone = isinstance(plugins, str | type) or not isinstance(plugins, Iterable)
    return (plugins,) if alone else tuple(plugins)


@cache
def _installed() -> Registry:
    return Registry()


def registry_with(plugins: Iterable[object] = ()) -> Registry:
    """The registry of the installed plugins, with these added."""
    extra = _as_tuple(plugins)
    return Registry(extra) if extra else _installed()
