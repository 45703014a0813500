"""What each column title means."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from functools import cache, lru_cache
from typing import Literal

from attrs import evolve, frozen

from .measures import is_physical, measure
from .schema import CARRY, DIMENSION_WORDS, FILLERS, HINTS, IN_PARTS, NUMBERED, TABLES, Key
from .times import TIME_UNITS

MILE = 1.609344
MINUTES_AND_SECONDS = "mmss"
_CLOCK_UNITS = dict.fromkeys(("hhmm", "hmm", "hhmmss", "time", "24h"), 1.0)
_CURRENCIES = dict.fromkeys(("", "eur", "usd", "gbp", "chf"), 1.0)
# The factor to Routeloom's own unit, by what a column holds.
UNITS: dict[str, dict[str, float]] = {
    "time": TIME_UNITS | _CLOCK_UNITS,
    "span": TIME_UNITS | _CLOCK_UNITS,
    "length": TIME_UNITS | _CLOCK_UNITS | {MINUTES_AND_SECONDS: 1.0},
    "rests": TIME_UNITS | _CLOCK_UNITS,
    "distance": {"km": 1.0, "m": 0.001, "mi": MILE, "miles": MILE},
    "speed": {"kmh": 1.0, "kph": 1.0, "mph": MILE},
    "angle": dict.fromkeys(("", "deg", "degrees", "dd", "decimal", "decimaldegrees", "wgs84", "x", "y", "n", "e"), 1.0),
}
_RATES = {
    "distance_cost": {"km": 1.0, "mi": 1 / MILE, "mile": 1 / MILE},
    **{
        f"{name}_cost": {unit: 1 / size for unit, size in TIME_UNITS.items()}
        for name in ("time", "early", "late", "driving", "overtime")
    },
}
LOAD_UNITS = (*DIMENSION_WORDS, "t", "tonnes", "l", "litres", "liters", "lb", "lbs", "units", "boxes", "crates", "pcs")
_BRACKETED = re.compile(r"([^(\[\uff08]*)[(\[\uff08]([^()\[\]\uff08\uff09]*)[)\]\uff09][\s*:]*")
_NUMBER = re.compile(r"[(#]?(?<![\d:])(\d{1,3})(?![\da-z])\)?")
_LONGEST_TITLE = 2000


@frozen
class Column:
    """`part` is a load's dimension, a product, or a unit. `rank` is 0 for a key's own name, more for a synonym.

    `nth` says which of a row's windows or breaks it is of.
    """

    index: int
    title: str
    key: Key
    part: str = ""
    rank: int = 0
    found_by: Literal["title", "content", "user"] = "title"
    nth: int = 1

    @property
    def slot(self) -> str:
        """The key's name, with the number of a further window or break."""
        return self.key.name if self.nth == 1 else f"{self.key.name}#{self.nth}"

    @property
    def meaning(self) -> str:
        """The title that says the same in Routeloom's own words."""
        name = self.slot.replace("#", "_") if self.nth != 1 else self.key.name
        if not self.part or self.key.holds not in (*IN_PARTS, "money", *UNITS) or self.key.holds == "angle":
            return name
        return f"{name}:{self.part}" if self.key.holds in IN_PARTS else f"{name} ({self.part})"

    @property
    def factor(self) -> float | None:
        """What turns its numbers into Routeloom's units; `None` if its unit is unknown."""
        if self.key.holds == "money":
            currency, _, per = self.part.casefold().replace("per ", "/").partition("/")
            if per:
                return _RATES.get(self.key.name, {}).get(squashed(per))
            return _CURRENCIES.get(squashed(currency))
        return UNITS[self.key.holds].get(squashed(self.part)) if self.part and self.key.holds in UNITS else 1.0


def squashed(title: str) -> str:
    """Letters and digits only, without case or accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", title[:_LONGEST_TITLE]).casefold()))


@cache
def _spellings(table: str) -> dict[str, tuple[Key, int]]:
    known = {squashed(key.name): (key, 0) for key in TABLES[table]}
    for key in TABLES[table]:
        for rank, synonym in enumerate(key.synonyms.split(","), 1):
            if synonym.strip():
                known.setdefault(squashed(synonym), (key, rank))
    return known


@lru_cache(4096)
def understand(table: str, title: str, products: frozenset[str] = frozenset()) -> Column | None:
    """The meaning of a title by itself, whatever other columns there are. `products` are case-folded ids."""
    if title.casefold().startswith(CARRY):
        return None
    if (number := _NUMBER.search(title[:100])) and table in NUMBERED:
        rest = f"{title[: number.start()]} {title[number.end() :]}".strip(" _")
        if not _NUMBER.search(rest) and (first := understand(table, rest)) and first.key.name in NUMBERED[table]:
            return evolve(first, title=title, nth=int(number[1]))
    known = _spellings(table)
    load, units = (next((key for key in TABLES[table] if key.holds == holds), None) for holds in ("load", "units"))
    for stem, part, marked in _readings(title):
        if found := known.get(squashed(stem)):
            column = Column(0, title, found[0], part, found[1])
            if column.key.name in ("x", "y") and (axis := known.get(squashed(part))) and axis[0].holds == "angle":
                return Column(0, title, axis[0], "", 1)
            if _fits(column, marked, products):
                return column
        word = squashed(stem).removeprefix("max") if table == "vehicles" else squashed(stem)
        if load and word in DIMENSION_WORDS and (table != "vehicles" or word != squashed(stem)):
            column = Column(0, title, load, part or word, 100)
            if _fits(column, marked, products):
                return column
    if units and title.casefold() in products:
        return Column(0, title, units, title)
    return None


@cache
def _hints(table: str) -> dict[str, tuple[Key, int]]:
    keys = {key.name: key for key in TABLES[table]}
    listed = ((keys[name], hint) for name, hints in HINTS[table].items() for hint in hints.split(","))
    return {squashed(hint): (key, rank) for rank, (key, hint) in enumerate(listed, 200)}


@lru_cache(4096)
def hinted(table: str, title: str) -> Column | None:
    """What a title that is no synonym may mean, such as "Start", "Load #1" or "Shipping Latitude"."""
    if title.casefold().startswith(CARRY) or len(title) > 100:
        return None
    unit = unit_in(title)
    stem = title[: title.rindex(unit)] if unit else title
    words = re.findall(r"m3|[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", stem).casefold())
    number = words.pop() if len(words) > 1 and words[-1].isdecimal() else ""
    for core in _without_fillers(words):
        if column := _hint(table, core, unit, whole=core == words):
            if number and column.key.holds == "load":
                return evolve(column, title=title, part=column.part or number)
            if number and column.key.name in NUMBERED.get(table, ()):
                return evolve(column, title=title, nth=int(number))
            return evolve(column, title=title) if number in ("", "1") else None
    return None


def _without_fillers(words: list[str]) -> Iterator[list[str]]:
    fillers = FILLERS.split()
    for start in range(len(words)):
        yield words[start:]
        if start < len(words) - 1 and words[-1] in ("total", "count"):
            yield words[start:-1]
        if words[start] not in fillers and words[start : start + 1] != ["to"] * (words[start - 1] == "ship"):
            return


def _hint(table: str, words: list[str], unit: str, whole: bool) -> Column | None:
    stem, load = " ".join(words), next((key for key in TABLES[table] if key.holds == "load"), None)
    if found := _hints(table).get(squashed(stem + unit)):
        column = Column(0, stem, found[0], "", found[1])
    elif found := _hints(table).get(squashed(stem)):
        column = Column(0, stem, found[0], unit, found[1])
    elif known := understand(table, f"{stem} ({unit})" if unit else stem):
        column = evolve(known, rank=known.rank + 300)
    elif load and table == "stops" and (counted := measure(stem)):
        column = Column(0, stem, load, unit if is_physical(unit) else counted.name, 300)
    elif len(words) > 1 and not unit and _ends_in_unit(words):
        return _hint(table, words[:-1], words[-1], whole)
    else:
        return None
    if column.factor is None or (column.key.holds == "label" and not whole):
        return None
    return evolve(column, found_by="content")


def _ends_in_unit(words: list[str]) -> bool:
    """As "gross weight kg" does. "Unit weight" and "item kg" are not the whole load."""
    last, before = measure(words[-1]), measure(words[-2])
    return words[-1] in TIME_UNITS or bool(last and last.size and not (before and before.size))


def unit_in(title: str) -> str:
    """What stands in brackets at the end of a title."""
    return bracketed[2].strip() if (bracketed := _BRACKETED.fullmatch(title)) else ""


def _readings(title: str) -> Iterator[tuple[str, str, bool]]:
    """Ways to split a title into a name and a part, and whether a colon or brackets mark the split."""
    if bracketed := _BRACKETED.fullmatch(title):
        yield bracketed[1], bracketed[2].strip(), True
    stem, _, part = title.partition(":")
    if part.strip():
        yield stem, part, True
        return
    yield title, "", True
    for gap in list(re.finditer(r"[\s_]+(in[\s_])?", title[:100]))[:4]:
        yield title[: gap.start()], title[gap.end() :], False


def _fits(column: Column, marked: bool, products: frozenset[str]) -> bool:
    holds, part = column.key.holds, column.part
    if holds == "units":
        return bool(part) and (part.casefold() in products or (marked and not column.rank))
    if holds == "lengths":
        return marked and bool(part)
    if not part:
        return True
    if holds == "load":
        return marked or squashed(part) in LOAD_UNITS or is_physical(part)
    if holds in UNITS or holds == "money":
        return marked or column.factor is not None
    # "Name (billing)" is another column, but "Count (vehicles)" is the count.
    return marked and not column.rank


def choose(table: str, titles: Sequence[str], products: frozenset[str]) -> tuple[list[Column], list[list[Column]]]:
    """The columns that count, and the groups of columns that claim the same meaning with equal right."""
    found = [evolve(it, index=at) for at, title in enumerate(titles) if (it := understand(table, title, products))]
    own_names = {column.slot for column in found if not column.rank}
    if any(column.key.holds == "units" for column in found):
        # Beside orders, a weight is most likely their total, and would count twice.
        own_names.add("demand")
    found = [column for column in found if not column.rank or column.slot not in own_names]
    groups: dict[tuple[str, str], list[Column]] = {}
    for column in found:
        part = column.part if column.key.holds in IN_PARTS else ""
        groups.setdefault((column.slot, part), []).append(column)
    for name, _ in groups:
        if name == "id" and "id" not in own_names:
            groups[name, ""] = [min(groups[name, ""], key=lambda column: column.rank)]
    if len(groups.get(("activity", ""), ())) > 1:
        # "Type" and "Action" are no rivals: their cells decide.
        groups |= {("activity", column.title): [column] for column in groups.pop(("activity", ""))}
    if "type" in own_names and ("id", "") not in groups:
        # In a fleet listed by type alone, the type is each row's name.
        groups.pop(("type", ""))
    present = {name for name, _ in groups}
    for name, halves in (("lat_lon", {"lat", "lon", "x", "y"}), ("x", {"lat"}), ("y", {"lon"})):
        if present & halves and name not in own_names:
            groups.pop((name, ""), None)
    return [group[0] for group in groups.values()], [group for group in groups.values() if len(group) > 1]


def near_miss(table: str, title: str, present: Collection[str]) -> str | None:
    """The absent column of which this title looks like a misspelling."""
    if title.casefold().startswith(CARRY):
        return None
    stem, part, _ = next(_readings(title))
    typed = squashed(stem)
    for spelling, (key, rank) in _spellings(table).items():
        repeatable = key.holds in ("load", "units") and ":" in title
        if (key.name in present and not repeatable) or (key.holds == "units" and not part) or key.name == "location":
            continue
        if rank and (key.name == "id" or key.doubtful or (key.name == "window" and spelling == "windows")):
            continue
        if key.doubtful and (key.holds in ("label", "names") or typed.startswith(spelling)):
            continue
        slips = 2 if len(spelling) >= 9 and not rank else 1
        if len(spelling) >= (7 if rank else 5) and _edits_within(typed, spelling, slips):
            return f"{key.name}:{part}" if repeatable else key.name
        if key.holds == "load" and not rank and typed.startswith(spelling):
            return key.name
        if key.holds == "units" and repeatable and typed == spelling:
            return f"{key.name}:{part}"
    return None


def _edits_within(first: str, second: str, edits: int) -> bool:
    """Whether so many letters added, dropped, changed or swapped turn one word into the other."""
    while first and second and first[0] == second[0] and abs(len(first) - len(second)) <= edits:
        first, second = first[1:], second[1:]
    if first == second:
        return True
    if not edits or abs(len(first) - len(second)) > edits:
        return False
    rests = [(first[1:], second), (first, second[1:]), (first[1:], second[1:])]
    if first[:2] == second[:2][::-1]:
        rests.append((first[2:], second[2:]))
    return any(_edits_within(one, other, edits - 1) for one, other in rests)


def header_score(table: str, titles: Sequence[str], *, hints: bool = False) -> int:
    """How many different columns of this table the titles name."""
    found = (understand(table, title) or (hinted(table, title) if hints else None) for title in titles[:500] if title)
    return len({(column.key.name, column.part) for column in found if column})
