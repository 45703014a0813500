"""Importing plugins: those that are installed, and those named by file or module."""

import importlib
import importlib.util
import os
import sys
import zlib
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from types import ModuleType

from ..errors import InputError, PluginError, explain

BUILT_IN = "routeloom.plugins."


@cache
def installed_plugins() -> dict[str, object]:
    """The target of each `routeloom` entry point, by name; a `PluginError` where importing it failed."""
    found: dict[str, object] = {}
    # Built-ins go first, so that a clash is laid at the newcomer's door.
    entries = sorted(entry_points(group="routeloom"), key=lambda entry: (not is_built_in(entry.value), entry.value))
    for entry in entries:
        try:
            found[entry.value] = entry.load()
        except (Exception, SystemExit) as error:
            found[entry.value] = _import_failure(entry.value, error)
    return found


def is_built_in(plugin_name: str) -> bool:
    return plugin_name.startswith(BUILT_IN)


def load_plugin(name: str | os.PathLike[str]) -> ModuleType:
    """Import a Python file, a package's folder or a module, once however often it is named."""
    given = os.fspath(name)
    is_module = isinstance(name, str) and not name.endswith(".py") and all(map(str.isidentifier, name.split(".")))
    try:
        if is_module and _can_import(given):
            return importlib.import_module(given)
        if file := _source_file(given, is_module):
            return _import_file(file)
    except (Exception, SystemExit) as error:
        raise _import_failure(given, error) from error
    what = "module, Python file or package" if is_module else "Python file or package"
    raise InputError(f'there is no plugin "{given}": no {what} has this name.')


def _import_failure(name: str, error: BaseException) -> PluginError:
    failure = PluginError(f"the plugin {name} failed to import: {explain(error)}")
    failure.__cause__ = error
    return failure


def _can_import(name: str) -> bool:
    try:
        spec = importlib.util.find_spec(name)
    except ModuleNotFoundError as error:
        if f"{name}.".startswith(f"{error.name}."):
            return False
        raise
    except ValueError:
        return name in sys.modules
    # A bare folder counts as a namespace package, which can hold no hooks.
    return spec is not None and spec.origin is not None


def _source_file(given: str, is_module: bool) -> Path | None:
    bases = [given, given.replace(".", os.sep)] if is_module else [given]
    candidates = [file for base in bases for file in (base, f"{base}.py", os.path.join(base, "__init__.py"))]
    return next((Path(file).resolve() for file in candidates if file.endswith(".py") and os.path.isfile(file)), None)


def _import_file(file: Path) -> ModuleType:
    for module in list(sys.modules.values()):
        known = vars(module).get("__file__") if isinstance(module, ModuleType) else None
        if isinstance(known, str) and os.path.basename(known) == file.name and Path(known).resolve() == file:
            return module
    home = file.parent if file.name == "__init__.py" else file.with_suffix("")
    name = home.name
    if not name.isidentifier() or name in sys.modules or _is_another_module(name, file):
        name = f"routeloom_plugin_{zlib.crc32(os.fsencode(file)):08x}"
    spec = importlib.util.spec_from_file_location(name, file)
    if spec is None or spec.loader is None:
        raise ImportError(f"{file} cannot be imported")
    module = importlib.util.module_from_spec(spec)
    vars(module)["__plugin_name__"] = home.name
    # As for a script, its neighbours can be imported; but they come last, and so hide nothing.
    if str(home.parent) not in sys.path:
        sys.path.append(str(home.parent))
    sys.modules[name] = module
    try:
        spec.loader.exec_module(module)
    except BaseException:
        del sys.modules[name]
        raise
    return module


def _is_another_module(name: str, file: Path) -> bool:
    spec = importlib.util.find_spec(name)
    return spec is not None and (spec.origin is None or Path(spec.origin).resolve() != file)
