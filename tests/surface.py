"""Lists what programs may rely on. `python tests/surface.py` prints it, to be kept in tests/released at a release."""

import inspect
import json
import sys
from importlib import import_module

import attrs
import typer

import routeloom
from routeloom import core, testing
from routeloom.cli.app import app
from routeloom.web.app import ENDPOINTS


def arguments(function):
    """Each argument's name: after `*` if it needs its keyword, and before `=` if it is optional."""
    try:
        found = inspect.signature(getattr(function, "function", function)).parameters.values()
    except (TypeError, ValueError):
        return []
    named = [each for each in found if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]
    return [
        "*" * (each.kind == each.KEYWORD_ONLY) + each.name + "=" * (each.default is not each.empty) for each in named
    ]


def members(name, value):
    is_class = isinstance(value, type)
    yield name, arguments(value) if callable(value) and not hasattr(value, "__origin__") else []
    if not is_class or not value.__module__.startswith("routeloom"):
        return
    for base in value.__mro__:
        for member, held in vars(base).items() if base.__module__.startswith("routeloom") else ():
            if member[0] != "_":
                is_method = inspect.isfunction(getattr(held, "function", getattr(held, "__func__", held)))
                yield f"{name}.{member}", arguments(getattr(value, member)) if is_method else []
    if attrs.has(value):
        yield from ((f"{name}.{field.name}", []) for field in attrs.fields(value) if field.name[0] != "_")


def surface():
    """Each name, with its arguments."""
    found = {}
    for module in (routeloom, core, testing):
        for name in module.__all__:
            if module is not routeloom or name not in core.__all__:
                found |= members(f"{module.__name__}.{name}", getattr(module, name))
            found.setdefault(f"{module.__name__}.{name}", [])
    registry = core.registry_with()
    for kind, components in registry.components.items():
        for name, component in components.items():
            fields = core.parameters(component).values()
            found[f"{kind} {name}"] = [f"*{field.name}" + "=" * (not field.required) for field in fields]
            base = next(base for base in component.__mro__ if "kind" in vars(base))
            if base.__module__.startswith("routeloom.plugins."):
                package = ".".join(base.__module__.split(".")[:3])
                found |= members(f"{package}.{base.__name__}", getattr(import_module(package), base.__name__))
    found |= {f"recipe {name}": [] for name in registry.recipes}
    for name, hook in vars(registry.manager.hook).items():
        found[f"hook {name}"] = [f"*{argument}=" for argument in hook.spec.argnames]
    for name, command in typer.main.get_command(app).commands.items():
        found[f"command {name}"] = [f"*{flag}=" for option in command.params for flag in option.opts if flag[0] == "-"]
    return found | {f"route {method} {path}": [] for method, path, *_ in ENDPOINTS}


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(taken)}" for name, taken in sorted(surface().items()))
    sys.stdout.write("{\n" + ",\n".join(lines) + "\n}\n")
