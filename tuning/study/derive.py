"""From a recipe's fields and a study file to the search space."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from attrs import evolve

from ...core import (
    Algorithm,
    Component,
    InputError,
    Parameter,
    Recipe,
    Registry,
    Repair,
    Stopping,
    parameters,
    suggestion,
)
from ...core.component import arguments_of
from ..common import shown
from .ranges import declared_range, given_range
from .space import Choice, Fixed, Items, Node, Table, dimensions
from .study_file import StudyFile

EVERY = "*"
_CONDITION = re.compile(r"\[([^\]]*)\]")
_ROOTS = (
    Parameter("algorithm", "component", None, slot=Algorithm),
    Parameter("stopping", "component", None, slot=Stopping),
    Parameter("repair", "component", None, slot=Repair),
)


def derive_space(recipe: Recipe, registry: Registry, study_file: StudyFile) -> tuple[Table, set[type[Component]]]:
    """The space, and every component that a trial may use."""
    builder = _Builder(registry, study_file)
    roots = [root for root in _ROOTS if getattr(recipe, root.name) is not None]
    space = Table({root.name: builder.node(root, getattr(recipe, root.name), root.name, ()) for root in roots})
    faults = builder.faults
    if not faults:
        unused = [key for key in (*study_file.space, *study_file.keep) if key not in builder.used]
        faults = [f"{key}: the recipe has no such parameter.{suggestion(key, builder.keys)}" for key in unused]
    if faults:
        raise InputError(*dict.fromkeys(faults))
    if next(dimensions(space), None) is None:
        raise InputError("nothing is left to tune. Give a parameter a range, or a slot alternatives, in a study file.")
    return space, builder.components


class _Builder:
    """Keys are dotted paths. Inside a slot with alternatives they name their own: `ruin[strings].stops`."""

    def __init__(self, registry: Registry, study_file: StudyFile) -> None:
        self.registry, self.file = registry, study_file
        self.components: set[type[Component]] = set()
        self.keys: set[str] = set()
        self.used: set[str] = set()
        self.faults: list[str] = []

    def node(self, field: Parameter, value: Any, key: str, around: tuple[Component, ...], kept: bool = False) -> Node:
        """`around` are the components that hold this field. If `kept`, only the study file can open it to tuning."""
        self.keys.add(key)
        kept = bool(self._matching(self.file.keep, key, around)) or kept or self.file.only
        # The rule that names more of its conditions wins.
        if rule := max(self._matching(self.file.space, key, around), key=len, default=None):
            try:
                return self._ruled(field, value, key, around, kept, self.file.space[rule])
            except InputError as error:
                self.faults += [fault if fault.startswith(key) else f"{rule}: {fault}" for fault in error.faults]
                return Fixed(None)
        if kept or field.tune is None:
            return self._as_it_is(field, value, key, around, kept)
        if field.many and not all(isinstance(option, list | tuple) for option in field.tune):
            return self._as_it_is(field, value, key, around, kept)
        if field.type in ("int", "float") and not field.many:
            return declared_range(field, key, value)
        return self._choice(field, self._declared(field, value, key, around), key, around, kept)

    def _matching(self, rules: Any, key: str, around: tuple[Component, ...]) -> list[str]:
        """The rules for this key. One without a condition holds for every alternative."""
        steps = key.split(".")
        holders = iter(around)
        chosen = [None if following.split("[")[0].isdecimal() else next(holders).name for following in steps[1:]]

        def fits(asked: str, step: str, holder: str | None) -> bool:
            bare = _CONDITION.sub("", step)
            return asked in (step, bare) or (holder is not None and asked == f"{bare}[{holder}]")

        found = [
            rule
            for rule in rules
            if rule.count(".") == len(steps) - 1 and all(map(fits, rule.split("."), steps, [*chosen, None]))
        ]
        self.used.update(found)
        return found

    def _as_it_is(self, field: Parameter, value: Any, key: str, around: tuple[Component, ...], kept: bool) -> Node:
        if isinstance(value, tuple):
            # A `tune` that does not list whole lists is about each item.
            for_items = field.tune and not any(isinstance(option, list | tuple) for option in field.tune)
            one = evolve(field, many=False, optional=False, tune=field.tune if for_items else None)
            return Items(tuple(self.node(one, item, f"{key}.{at}", around, kept) for at, item in enumerate(value)))
        return self._table(value, key, around, kept) if isinstance(value, Component) else Fixed(value)

    def _table(
        self, component: Component, key: str, around: tuple[Component, ...], kept: bool, spelled: Sequence[str] = ()
    ) -> Table:
        self.components.add(type(component))
        fields: dict[str, Node] = {"name": Fixed(component.name)}
        for name, field in parameters(type(component)).items():
            # What an alternative spells out is what sets it apart, so it stays; a nested component's insides need not.
            own = evolve(field, tune=None) if name in spelled else field
            fields[name] = self.node(own, arguments_of(component)[name], f"{key}.{name}", (*around, component), kept)
        return Table(fields)

    def _ruled(
        self, field: Parameter, value: Any, key: str, around: tuple[Component, ...], kept: bool, rule: Any
    ) -> Node:
        if isinstance(rule, Mapping):
            if field.many:
                raise InputError(f"this is a list. Give a range to one of its items, such as {key}.0.")
            return given_range(field, key, rule)
        specs = list(rule) if isinstance(rule, list | tuple) else [rule]
        if field.many and not all(isinstance(spec, list | tuple) for spec in specs or [None]):
            raise InputError('this is a list, so each alternative is a list too, as in [[], ["a", "b"]].')
        if not specs:
            raise InputError("the list of alternatives is empty.")
        if field.slot is not None and EVERY in specs:
            specs = [spec for spec in specs if spec != EVERY]
            specs += [name for name in self._usable(field.slot, value, around) if name not in specs]
        options = [(spec, self._built(field, spec, value, key)) for spec in specs]
        return self._choice(evolve(field, tune=None), options, key, around, kept)

    def _usable(self, slot: type[Component], value: Any, around: tuple[Component, ...]) -> list[str]:
        """The components of a kind that work with their defaults."""
        names = []
        for name, found in sorted(self.registry.named(slot).items()):
            if isinstance(value, found) or not any(isinstance(holder, found) for holder in around):
                with suppress(InputError):
                    names.append(name if isinstance(value, found) else self.registry.build(slot, name).name)
        return names

    def _declared(self, field: Parameter, value: Any, key: str, around: tuple[Component, ...]) -> list[tuple[Any, Any]]:
        """The field's own alternatives, among which the recipe's value always is."""
        options = [(spec, self._built(field, spec, value, key)) for spec in field.tune or ()]
        # A component that offers itself for one of its slots would nest without end.
        outer = {type(holder) for holder in around}
        options = [(spec, built) for spec, built in options if built is value or type(built) not in outer]
        return options if any(built == value for _, built in options) else [(None, value), *options]

    def _built(self, field: Parameter, spec: Any, start: Any, key: str) -> Any:
        """An alternative's value. The bare name of the recipe's own component stands for it as the recipe has it."""
        if field.optional and spec in (None, "none") and "none" not in field.choices:
            return None
        if field.slot is None:
            return field.accept(spec)
        if field.many:
            known = {item.name: item for item in start or ()}
            one = evolve(field, many=False, optional=False)
            return tuple(
                self._built(one, item, known.get(item) if isinstance(item, str) else None, key) for item in spec
            )
        if isinstance(start, Component) and spec == start.name:
            return start
        return self.registry.build(field.slot, spec, key)

    def _choice(
        self, field: Parameter, options: list[tuple[Any, Any]], key: str, around: tuple[Component, ...], kept: bool
    ) -> Node:
        nodes: dict[str, Node] = {}
        for spec, value in options:
            label = first = _label(value)
            if label in nodes and not isinstance(value, Component | tuple):
                continue
            for number in range(2, len(nodes) + 2):
                label = f"{first} {number}" if label in nodes else label
            inside = key if len(options) == 1 else f"{key}[{label.replace('.', '_')}]"
            if isinstance(value, Component):
                nodes[label] = self._table(value, inside, around, kept, list(spec) if isinstance(spec, Mapping) else ())
            else:
                nodes[label] = self._as_it_is(field, value, inside, around, kept)
        return Choice(key, nodes) if len(nodes) > 1 else next(iter(nodes.values()))


def _label(value: Any) -> str:
    if isinstance(value, tuple):
        return "+".join(map(_label, value)) or "nothing"
    if isinstance(value, float):
        return f"{value:.12g}"
    return value.name if isinstance(value, Component) else shown(value)
