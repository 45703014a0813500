"""The meanings that the user gives to columns, as in `--column "Boxes=demand"`."""

from collections.abc import Sequence

from attrs import define, evolve

from ....core import InputError, suggestion
from .columns import Column, squashed, understand, unit_in
from .grid import brief, letters
from .measures import measure
from .schema import ADDRESS, CARRIED, CARRY, TABLES
from .sides import side_of


@define
class _Assignment:
    title: str
    meaning: str
    used: bool = False

    def names(self, table: str, title: str) -> bool:
        wanted = self.title.removeprefix(f"{table}.")
        return wanted == title or (bool(squashed(title)) and squashed(wanted) == squashed(title))


def _is_meaning(text: str) -> bool:
    return text == CARRIED or any(understand(table, text) for table in TABLES) or _is_sided(text)


def _is_sided(meaning: str) -> bool:
    """As "pickup_lat" is."""
    return (side := side_of(meaning)) is not None and (side[1] == ADDRESS or bool(understand("stops", side[1])))


class Assignments:
    """Each is `TITLE=MEANING`, for every table that has the title and the meaning; `vehicles.TITLE` picks one table."""

    def __init__(self, given: Sequence[str] = ()) -> None:
        self._all: list[_Assignment] = []
        self._titles: set[str] = set()
        for text in given:
            title, _, meaning = (part.strip() for part in text.rpartition("="))
            if not title or not meaning:
                raise InputError(f'--column: expected TITLE=MEANING, such as "Boxes=demand", got "{brief(text)}".')
            if not _is_meaning(meaning):
                known = {ADDRESS, CARRIED, *(key.name for keys in TABLES.values() for key in keys)}
                hint = f' Did you mean "{brief(meaning)}={title}"?' if title in known else suggestion(meaning, known)
                raise InputError(f'--column: a column cannot mean "{brief(meaning)}".{hint}')
            self._all.append(_Assignment(title, meaning))

    def retitled(self, table: str, titles: Sequence[str]) -> list[str]:
        """The titles of a row that may be the header, with the meanings in place of those that were given one."""
        return [
            next((it.meaning for it in self._all if it.names(table, title) and understand(table, it.meaning)), title)
            for title in titles
        ]

    def sided(self, titles: Sequence[str]) -> list[str]:
        """The titles, with meanings such as "pickup_lat" in place of those that were given one."""
        found = [next((it for it in self._all if it.names("stops", title)), None) for title in titles]
        for it in found:
            if it and _is_sided(it.meaning):
                it.used = True
        return [it.meaning if it and _is_sided(it.meaning) else title for it, title in zip(found, titles, strict=True)]

    @property
    def marks_sides(self) -> bool:
        return any(_is_sided(it.meaning) for it in self._all)

    def carries(self, title: str) -> bool:
        return any(it.meaning == CARRIED and it.names("stops", title) for it in self._all)

    def columns(self, table: str, titles: Sequence[str], products: frozenset[str]) -> dict[int, Column | None]:
        """The columns of a header that were given a meaning, by position; `None` for those to carry through."""
        self._titles.update(filter(None, titles))
        found: dict[int, Column | None] = {}
        for it in self._all:
            meant = None if it.meaning == CARRIED else understand(table, it.meaning, products)
            if meant is None and it.meaning != CARRIED:
                continue
            places = [at for at, title in enumerate(titles) if it.names(table, title)]
            places = [at for at in places if titles[at] == it.title] or places
            # A letter serves for a column without a title, and for the second of two with the same.
            letter = it.title.removeprefix(f"{table}." if "." in it.title or table != "stops" else "")
            if not places and (table == "stops" or letter != it.title):
                places = [at for at in range(len(titles)) if letters(at) == letter]
            for at in places if meant is None else places[:1]:
                it.used, found[at] = True, meant and _with_unit(evolve(meant, index=at, title=titles[at], rank=0))
        return found

    def refuse_unused(self) -> None:
        faults = [
            f'--column: no table has a column "{brief(it.title)}" that could be the {it.meaning}.'
            + ("" if it.title in self._titles else _nearest(it.title, self._titles))
            for it in self._all
            if not it.used
        ]
        if faults:
            raise InputError(*faults)


def _nearest(title: str, titles: set[str]) -> str:
    return suggestion(title, {brief(known).lower() for known in titles})


def _with_unit(column: Column) -> Column:
    """A unit in the title still counts: "On site (h)" as the service is in hours."""
    column = evolve(column, found_by="user")
    if column.part or not (unit := unit_in(column.title)):
        return column
    with_unit = evolve(column, part=unit)
    known = measure(unit) if column.key.holds == "load" else column.key.holds != "label" and with_unit.factor
    return with_unit if known else column


def advice(title: str, meaning: str) -> str:
    """How to give a column this meaning."""
    return f'--column "{brief(title.removeprefix(CARRY))}={meaning}"'
