"""Tables that release 0.1.0 wrote. It carried titles such as "group" through, which now have a meaning."""

from collections.abc import Collection, Iterator, Sequence

from .assignments import advice
from .columns import Column, hinted, near_miss, squashed, understand
from .schema import TABLES

_SETTINGS = {"format", "name", "metric", "early_penalty", "late_penalty", "rounding", "waiting", "max_late_stops"}
_FIRST_NEW = {"stops": "pickup", "vehicles": "type"}


def is_from_first_release(settings: Collection[str]) -> bool:
    """By the rows of its settings: every release writes these, and later ones add `plan_rules`."""
    return _SETTINGS.issubset(settings) and "plan_rules" not in settings


def newer_columns(table: str, titles: Sequence[str]) -> Iterator[tuple[int, str]]:
    """The position of each column that must stay carried through, and what to tell the user of it."""
    names = [key.name for key in TABLES[table]]
    newer = names[names.index(_FIRST_NEW[table]) :] if table in _FIRST_NEW else []

    def is_newer(column: Column | None) -> bool:
        return column is not None and (column.key.name in newer or column.nth != 1)

    for index, title in enumerate(titles):
        meaning = understand(table, title) or hinted(table, title)
        meaning = meaning or understand(table, near_miss(table, title, ()) or "")
        if meaning and (is_newer(meaning) or squashed(title) == "windows"):
            cause = "is carried through, as it was in the release that wrote these tables. To use it, give"
            yield index, f"{cause} {advice(title, meaning.meaning)}, or add an empty row plan_rules to the settings."
