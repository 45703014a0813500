"""Built-in plugins use only the kernel's public names, and none treats another plugin's component specially."""

import ast
from pathlib import Path

import pytest

from routeloom import core

PLUGINS = Path(__file__).parents[2] / "plugins"
SOURCES = {path.relative_to(PLUGINS).as_posix(): path.read_text(encoding="utf-8") for path in PLUGINS.rglob("*.py")}
# The public formats have words for just these, so a writer must tell them from all others.
TRANSLATED = {
    "formats/benchmarks/text_writer.py": ["euclidean"],
    "formats/benchmarks/vrplib_writer.py": ["deliveries-first"],
}


def private_names(source):
    found = []
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.ImportFrom(module=str(module)) if "core" in module.split("."):
                is_public = module.split(".")[-1] == "core"
                found += [each.name for each in node.names if not (is_public and each.name in core.__all__)]
            case ast.Attribute(ast.Name("core"), name) if name not in core.__all__ and " import core" in source:
                found.append(name)
    return found


def is_a_components_name(node):
    """`rule.name`, `spec["name"]` or `name_of(spec)`, but not the name of a table's key."""
    text = ast.unparse(node)
    return text.startswith("name_of(") or (text.endswith((".name", "['name']")) and not text.endswith("key.name"))


def names_switched_on(source):
    found = []
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Compare(left, _, others) if any(map(is_a_components_name, (left, *others))):
                parts = [left, *others]
            case ast.Match(subject, cases) if is_a_components_name(subject):
                parts = [case.pattern for case in cases]
            case ast.Subscript(ast.Dict(keys), index) if is_a_components_name(index):
                parts = keys
            case _:
                continue
        found += [each.value for part in parts for each in ast.walk(part) if isinstance(each, ast.Constant)]
    return found


@pytest.mark.parametrize(
    ("source", "names"),
    [
        ("from ...core import Ruin, evaluator", ["evaluator"]),
        ("from routeloom.core.model.structs import Model", ["Model"]),
        ("from ... import core; core.remove(core.native)", ["native"]),
    ],
)
def test_a_private_name_is_noticed(source, names):
    assert private_names(source) == names


@pytest.mark.parametrize(
    "source",
    [
        "shape.name == 'step'",
        "spec['name'] in ('linear', 'step')",
        "match name_of(shape):\n    case 'step': pass",
        "{'step': 1}[shape.name]",
    ],
)
def test_a_switch_on_a_name_is_noticed(source):
    assert "step" in names_switched_on(source)


def test_plugins_import_only_public_names():
    assert {file: names for file, source in SOURCES.items() if (names := private_names(source))} == {}


def test_no_plugin_switches_on_the_name_of_anothers_component():
    owners = {}
    for component, origin in core.registry_with().origins.items():
        if origin.startswith("routeloom.plugins."):
            owners.setdefault(component.name, set()).add(origin.split(".")[2])

    def foreign(file):
        folder = file.split("/")[0]
        return [name for name in names_switched_on(SOURCES[file]) if name in owners and folder not in owners[name]]

    assert {file: names for file in SOURCES if (names := foreign(file))} == TRANSLATED
