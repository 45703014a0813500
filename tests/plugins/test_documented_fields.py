"""Built-in plugins read only those fields of `Model` and `Solution` that the plugin reference lists."""

import ast
import re
import typing
from functools import cache
from pathlib import Path

import pytest

from routeloom.core import Model, Record, Solution, Struct, Table

ROOT = Path(__file__).parents[2]
ROOTS = {"model": Model, "solution": Solution}
FILES = [
    path.relative_to(ROOT).as_posix() for top in ("plugins", "testing") for path in sorted((ROOT / top).rglob("*.py"))
]


def row_of(kind):
    return typing.get_args(kind)[0] if typing.get_origin(kind) is Table else None


@cache
def fields_of(kind):
    return typing.get_type_hints(kind) if isinstance(kind, type) and issubclass(kind, Struct | Record) else {}


def documented():
    """The (class, field) pairs in the reference's tables. A row of a table lists its own fields in the second cell."""
    text, found = (ROOT / "docs/plugin-reference.md").read_text(encoding="utf-8"), set()
    for owner in ROOTS.values():
        table = text.split(f"| Field of `{owner.__name__}` |")[1].split("\n\n")[0]
        for names, meaning in re.findall(r"^\| (`.*?) \| (.*) \|$", table, re.MULTILINE):
            for name in re.findall(r"\w+", " ".join(re.findall(r"`(.*?)`", names))):
                inner = fields_of(owner).get(name)
                found |= {(owner, name), *((row_of(inner) or inner, part) for part in re.findall(r"`(\w+)", meaning))}
    return found


class FieldReads(ast.NodeVisitor):
    """Follows models and solutions through annotations, assignments and indexing, and notes each field read."""

    def __init__(self, source):
        self.names, self.reads = {}, set()
        self.visit(ast.parse(source))

    def kind_of(self, node):
        match node:
            case ast.Name(name):
                return self.names.get(name) or ROOTS.get(name)
            case ast.Subscript(value):
                return row_of(self.kind_of(value))
            case ast.Attribute(value, "column") if row_of(self.kind_of(value)):
                return "column", row_of(self.kind_of(value))
            case ast.Attribute(value, name):
                return fields_of(self.kind_of(value)).get(name) or ROOTS.get(name)

    def assign(self, target, value):
        if isinstance(target, ast.Name):
            self.names[target.id] = self.kind_of(value)
        elif isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple):
            for pair in zip(target.elts, value.elts, strict=False):
                self.assign(*pair)

    def visit_FunctionDef(self, node):
        outer = self.names
        hints = {each.arg: ast.unparse(each.annotation).lower() for each in node.args.args if each.annotation}
        self.names = outer | {name: ROOTS.get(hint) for name, hint in hints.items()}
        self.generic_visit(node)
        self.names = outer

    def visit_Assign(self, node):
        self.generic_visit(node)
        self.assign(node.targets[0], node.value)

    def visit_Attribute(self, node):
        if fields_of(owner := self.kind_of(node.value)):
            self.reads.add((owner, node.attr))
        self.generic_visit(node)

    def visit_Call(self, node):
        match self.kind_of(node.func), node.args:
            case ("column", row), [ast.Constant(name)]:
                self.reads.add((row, name))
        self.generic_visit(node)


def undocumented(source, known):
    return sorted(name for _, name in FieldReads(source).reads - known)


@pytest.fixture(scope="module")
def known():
    return documented()


@pytest.mark.parametrize(
    ("line", "fields"),
    [
        ("return held.model.stop_data[0].load + held.nodes[held.pool[0]].leg", []),
        ("return held.journal", ["journal"]),
        ("return self.context.model.geography.x", ["geography", "x"]),
        ("nodes, stop = held.nodes, 1; node = nodes[stop]; return node.pool_index", ["pool_index"]),
        ("column = held.model.vehicle_types.column; return column('capacity'), column('twin')", ["twin"]),
    ],
)
def test_an_internal_field_is_noticed(known, line, fields):
    assert undocumented(f"def method(self, held: Solution):\n    {line}", known) == fields


def test_plugins_read_only_documented_fields(known):
    sources = {file: (ROOT / file).read_text(encoding="utf-8") for file in FILES}
    assert {file: names for file, source in sources.items() if (names := undocumented(source, known))} == {}
