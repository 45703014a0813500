"""What can be found wrong with a plugin or a component class before any of it runs."""

import inspect
from collections.abc import Iterator
from types import ModuleType
from typing import Any

import attrs

from ..component import Component, parameters
from ..errors import InputError, suggestion
from . import hooks
from .misspellings import misspelling

HOOK_PREFIX = "routeloom_"
_verdicts: dict[type[Component], str | None] = {}


def hook_faults(plugin: object) -> Iterator[str]:
    """Hooks that would never be called, or not with the arguments they ask for."""
    if isinstance(plugin, Component):
        yield f"pass the class {type(plugin).__name__} as the plugin, and this instance in the recipe."
        return
    known = {name: spec for name, spec in vars(hooks).items() if name.startswith(HOOK_PREFIX)}
    for name, function in _hook_candidates(plugin).items():
        options = getattr(function, "routeloom_impl", None)
        hook = (options or {}).get("specname") or name
        if options is None:
            if name in known:
                yield f"{name} needs the decorator @hookimpl."
        elif isinstance(plugin, type) and inspect.isfunction(vars(plugin).get(name)):
            yield f"{name} is a method, so pass an instance: {plugin.__name__}()."
        elif (options.get("wrapper") or options.get("hookwrapper")) and not inspect.isgeneratorfunction(function):
            yield f"{name} is a wrapper, so it must yield once."
        elif hook in known:
            yield from _argument_faults(hook, function, list(inspect.signature(known[hook]).parameters))
        elif not options.get("optionalhook"):
            yield f'there is no hook "{hook}".{suggestion(hook, known)}'


def idle_fault(plugin: object) -> str | None:
    """Why a plugin would do nothing at all, if so."""
    if _hook_candidates(plugin):
        return None
    held = vars(plugin).values() if isinstance(plugin, ModuleType) else ()
    for value in held:
        if is_component_class(value) and value.__module__ == getattr(plugin, "__name__", None):
            return f"it implements no hook. Call register({value.__name__}) in the hook routeloom_components."
    return "it implements no hook."


def _hook_candidates(plugin: object) -> dict[str, Any]:
    found = {}
    for name in dir(plugin):
        # A static look runs none of the plugin's properties.
        value = inspect.getattr_static(plugin, name, None)
        function = value.__func__ if isinstance(value, staticmethod | classmethod) else value
        if inspect.isfunction(function) and (name.startswith(HOOK_PREFIX) or hasattr(function, "routeloom_impl")):
            found[name] = getattr(plugin, name)
    return found


def _argument_faults(hook: str, function: Any, offered: list[str]) -> Iterator[str]:
    for name, argument in inspect.signature(function).parameters.items():
        passed = argument.kind in (argument.POSITIONAL_ONLY, argument.POSITIONAL_OR_KEYWORD)
        if argument.kind in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD):
            continue
        if name not in offered and argument.default is argument.empty:
            yield f'{hook} has no argument "{name}". It may take: {", ".join(offered) or "nothing"}.'
        elif name in offered and not (passed and argument.default is argument.empty):
            yield f'{hook} is only given "{name}" if that is a plain argument without a default.'


def is_component_class(value: Any) -> bool:
    return isinstance(value, type) and issubclass(value, Component)


def component_fault(component: type[Component]) -> str | None:
    """The first thing that would keep a component class from working."""
    if component not in _verdicts:
        fault = _declaration_fault(component) or _parameter_fault(component) or _method_fault(component)
        _verdicts[component] = fault and f"{component.__name__} {fault}"
    return _verdicts[component]


def _declaration_fault(component: type[Component]) -> str | None:
    for base in component.__mro__:
        if issubclass(base, Component) and "__attrs_attrs__" not in vars(base):
            which = "" if base is component else f"has the base class {base.__name__}, which "
            return f"{which}needs the decorator @frozen, from attrs."
    for label in ("kind", "name"):
        if label in attrs.fields_dict(component):
            return f'must set {label} = "..." without an annotation, which makes it a parameter.'
    if not isinstance(getattr(component, "kind", None), str):
        return "has no kind: derive it from a kind of component, such as Penalty."
    name = getattr(component, "name", None)
    if not isinstance(name, str) or not name.strip():
        return 'has no name: add name = "...".'
    return 'cannot have the name "none", which recipes use for an empty slot.' if name == "none" else None


def _parameter_fault(component: type[Component]) -> str | None:
    try:
        fields = parameters(component)
    except Exception as error:
        return f"has a field that cannot be understood: {error}."
    for name, field in fields.items():
        try:
            if not field.required:
                field.accept(field.default)
        except InputError as error:
            return f"has a bad default for {name}: {error}"
    return None


def _method_fault(component: type[Component]) -> str | None:
    kind = next(base for base in component.__mro__ if "kind" in vars(base))
    if fault := misspelling(component):
        return fault
    for name in {*vars(kind), "check"}:
        declared, own = _function(getattr(kind, name, None)), _function(getattr(component, name, None))
        if name.startswith("_") or declared is None:
            continue
        if own is declared and not getattr(declared, "required", False):
            continue
        wanted = [argument for argument, facts in inspect.signature(declared).parameters.items() if _is_plain(facts)]
        form = f"{name}({', '.join(wanted)})"
        if own is declared:
            return f"lacks the method {form}."
        if own is None:
            continue
        if isinstance(inspect.getattr_static(component, name), staticmethod):
            wanted = wanted[1:] if not isinstance(inspect.getattr_static(kind, name), staticmethod) else wanted
        try:
            inspect.signature(own).bind(*wanted)
        except TypeError:
            return f"has the method {name}({', '.join(inspect.signature(own).parameters)}), which must be {form}."
    return None


def _is_plain(argument: inspect.Parameter) -> bool:
    return argument.kind in (argument.POSITIONAL_ONLY, argument.POSITIONAL_OR_KEYWORD)


def _function(method: Any) -> Any:
    """The Python function behind a method, class method or kernel; `None` for any other attribute."""
    function = getattr(method, "function", getattr(method, "__func__", method))
    return function if inspect.isfunction(function) else None
