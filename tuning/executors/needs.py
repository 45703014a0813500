"""The code that a run depends on, so that another process can load it or say what it lacks."""

import hashlib
import inspect
import pickle
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from importlib.metadata import version
from pathlib import Path
from types import ModuleType
from typing import Any

from attrs import frozen

from ...core import (
    Component,
    Metric,
    Penalty,
    PlanRule,
    Problem,
    Recipe,
    Registry,
    RouteloomError,
    RouteRule,
    load_recipe,
    registry_with,
)
from ...core.component import arguments_of
from ...core.plugin.loading import is_built_in, load_plugin
from ...core.search.recipe import RecipeSource


def components_in(value: Any) -> Iterator[type[Component]]:
    """The classes of a component or recipe and of all that is nested in it."""
    if isinstance(value, Recipe):
        yield from components_in((value.algorithm, value.stopping, value.repair))
    elif isinstance(value, tuple):
        for item in value:
            yield from components_in(item)
    elif isinstance(value, Component):
        yield type(value)
        yield from components_in(tuple(arguments_of(value).values()))


def components_of_problem(problem: Problem, registry: Registry) -> Iterator[type[Component]]:
    named: list[tuple[Any, Any]] = [(Penalty, problem.early_penalty), (Penalty, problem.late_penalty)]
    named += [(Metric, problem.metric), *((RouteRule, rule) for rule in problem.route_rules)]
    named += [(PlanRule, rule) for rule in problem.plan_rules]
    return components_in(tuple(registry.build(kind, spec) for kind, spec in named if spec is not None))


def load_recipes(
    sources: Iterable[RecipeSource], plugins: Iterable[object], settings: Mapping[str, Any] | None
) -> tuple[list[Recipe], Registry]:
    """The recipes, and a registry that knows every component in them by name, which is how workers are told."""
    registry = registry_with(plugins)
    recipes = [load_recipe(source, registry, settings) for source in sources]
    unregistered = dict.fromkeys(found for found in components_in(tuple(recipes)) if found not in registry.origins)
    return recipes, registry_with((*registry.plugins, *unregistered)) if unregistered else registry


def portable(plugins: Iterable[object]) -> tuple[object, ...] | None:
    """The plugins in a form that a fresh process can load, or `None` if one lives only in this process."""
    sent: list[object] = []
    for plugin in plugins:
        home = plugin.__name__ if isinstance(plugin, ModuleType) else getattr(plugin, "__module__", None)
        if isinstance(plugin, ModuleType):
            plugin = getattr(plugin, "__file__", None) if "." not in plugin.__name__ else plugin.__name__
        if plugin is None or home == "__main__":
            return None
        sent.append(plugin)
    try:
        pickle.dumps(sent)
    except Exception:
        return None
    return tuple(sent)


def source_digest(thing: Any) -> str:
    """A fingerprint of the file that defines a class or function; empty for Routeloom's own."""
    if is_built_in(thing.__module__):
        return ""
    try:
        content = Path(inspect.getfile(thing)).read_bytes()
    except (OSError, TypeError):
        return ""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:12]


def _code(components: Iterable[type[Component]], registry: Registry) -> dict[str, Any]:
    """By description: these components, and the hooks that may change a problem."""
    found: dict[str, Any] = {f'the {component.kind} "{component.name}"': component for component in components}
    for hook in registry.manager.hook.routeloom_prepare_problem.get_hookimpls():
        found[f"the hook of {hook.plugin_name} that prepares problems"] = hook.function
    return found


@frozen
class Needs:
    """A release, and for each piece of code that the work may use, its plugin and its source's digest."""

    release: str
    code: dict[str, tuple[str, str]]

    @classmethod
    def of(cls, components: Iterable[type[Component]], problems: Iterable[Problem], registry: Registry) -> "Needs":
        used = [*components, *(found for problem in problems for found in components_of_problem(problem, registry))]
        code = {
            name: (registry.origins.get(thing, thing.__module__), source_digest(thing))
            for name, thing in _code(used, registry).items()
        }
        return cls(version("routeloom"), code)

    @property
    def versions(self) -> dict[str, str]:
        """What would make an earlier run's result stale if it changed."""
        return {"Routeloom": self.release} | {name: source for name, (_, source) in self.code.items() if source}

    def unmet(self, plugins: tuple[object, ...]) -> list[str]:
        """What this process lacks, as phrases."""
        if (release := version("routeloom")) != self.release:
            return [f"has Routeloom {release}, not {self.release}"]
        try:
            registry = registry_with(found_here(plugins))
        except RouteloomError as error:
            return [f"cannot load a plugin: {str(error).removesuffix('.')}"]
        present, faults = _code(registry.origins, registry), []
        for name, (plugin, source) in self.code.items():
            if name not in present:
                faults.append(f"lacks the plugin {plugin}, for {name}")
            elif _digest_when_first_seen(present[name]) != source:
                faults.append(f"has another version of the plugin {plugin}, for {name}")
        return faults


# A worker keeps running the code that it imported, whatever becomes of the file.
_digest_when_first_seen = cache(source_digest)


def found_here(plugins: tuple[object, ...]) -> tuple[object, ...]:
    """The plugins on another machine. One named by a path that is not there is looked for by its bare name."""

    def find(plugin: object) -> object:
        if not isinstance(plugin, str | Path):
            return plugin
        path = Path(plugin)
        if path.exists() or (path.suffix != ".py" and len(path.parts) == 1):
            return load_plugin(plugin)
        return load_plugin(path.parent.name if path.name == "__init__.py" else path.stem)

    return tuple(map(find, plugins))
