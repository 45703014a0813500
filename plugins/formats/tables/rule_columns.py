"""The columns that the problem's rules read, such as the kind of goods that `apart` keeps from each other."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from ....core import InputError, PlanRule, RouteRule, Source, columns, registry_with, suggestion
from .assembly import Entry
from .findings import Findings
from .schema import CARRY, Holds, Key

_HOLDS: dict[type, Holds] = {float: "number", bool: "flag", str: "label"}


class RuleColumns:
    """What the rules of the settings, and those that the caller adds, declare."""

    def __init__(self, settings: Mapping[str, Any], source: Source) -> None:
        rules = list(source.rules)
        for kind, key in ((RouteRule, "route_rules"), (PlanRule, "plan_rules")):
            for spec in listed if isinstance(listed := settings.get(key), list) else ():
                # A rule's plugin may be loaded only for the search, which refuses a rule that it cannot build.
                with suppress(InputError):
                    rules.append(registry_with(source.plugins).build(kind, spec))
        self._declared = [(rule.name, column) for rule in rules for column in columns(rule)]

    def keys(self, *tables: str) -> tuple[Key, ...]:
        found = {it.key: _HOLDS[it.holds] for _, it in self._declared if it.of in tables}
        return tuple(Key(CARRY + str(key), holds, "") for key, holds in found.items())

    def check(self, entries: Mapping[str, Sequence[Entry]], findings: Findings) -> None:
        """Refuse each cell that its rule cannot read."""
        for rule, declared in self._declared:
            name = CARRY + str(declared.key)
            for entry in entries[declared.of]:
                if name in entry.record.unread:
                    continue
                try:
                    declared.clean(entry.record.fields.get("data", {}).get(declared.key))
                except InputError as error:
                    if entry.table.column(name):
                        findings.fault(entry.where(name), f"{error} The rule {rule} reads it.")
                        continue
                    cause = f'the rule {rule} needs a column "{declared.key}" of the {declared.of}.'
                    findings.fault(entry.table.grid.title, cause + _nearest(declared.key, entry.table.carried.values()))
                    break


def _nearest(key: str, titles: Iterable[str]) -> str:
    hint = suggestion(key, list(titles))
    return hint if "mean" in hint else ""
