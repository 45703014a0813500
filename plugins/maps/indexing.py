"""Reading a map file once, into a database of its addresses, towns and lines to draw."""

import re
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from itertools import islice, pairwise
from pathlib import Path
from typing import Any

import osmium

from ...core import InputError, RoadProgress
from .geometry import Point, along, packed
from .spelling import code_of, leading_number, name_of, numbers_within, postcode_of
from .store import MapFile, damaged

# Part of the folder's name. It changes with the tables below, and with the way that names are reduced to keys.
LAYOUT = "index-3"
FILE = "index.sqlite"
_TABLES = """
    PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;
    CREATE TABLE streets (id INTEGER PRIMARY KEY, name TEXT);
    CREATE TABLE spellings (key TEXT, backwards TEXT, street INTEGER, name TEXT);
    CREATE TABLE houses (
        street INTEGER, code TEXT, number TEXT, own INTEGER, lon REAL, lat REAL, town TEXT, postcode TEXT
    );
    CREATE TABLE spots (street INTEGER, lon REAL, lat REAL);
    CREATE TABLE localities (
        id INTEGER PRIMARY KEY, kind TEXT, name TEXT, rank INTEGER,
        west REAL, south REAL, east REAL, north REAL, rings BLOB
    );
    CREATE TABLE locality_keys (key TEXT, locality INTEGER);
    CREATE TABLE lines (kind TEXT, name TEXT, size INTEGER, west REAL, south REAL, east REAL, north REAL, points BLOB);
"""
_INDEXES = """
    CREATE INDEX by_key ON spellings (key); CREATE INDEX by_ending ON spellings (backwards);
    CREATE INDEX by_number ON houses (street, code); CREATE INDEX by_street ON spots (street);
    CREATE INDEX by_name ON locality_keys (key); CREATE INDEX by_latitude ON localities (kind, south);
    CREATE INDEX by_postcode ON houses (replace(lower(postcode), ' ', ''), code) WHERE lower(postcode) GLOB '*[a-z]';
    CREATE INDEX by_position ON lines (south, north, west, east, kind, size);
"""
# The kinds of place, each with the metres that it may reach from its centre.
SETTLEMENTS = {"city": 12_000, "town": 6000, "village": 3000}
QUARTERS = {"borough": 5000, "suburb": 2500, "quarter": 1500, "neighbourhood": 1000, "hamlet": 1500, "locality": 1000}
# A boundary of this admin_level, or a lower one, is a country's or a state's.
STATE_LEVEL = 4
_ROADS = {
    **dict.fromkeys(("motorway", "trunk", "primary"), "major"),
    **dict.fromkeys(("secondary", "tertiary"), "main"),
    **dict.fromkeys(("residential", "unclassified", "living_street", "pedestrian", "road"), "street"),
    **dict.fromkeys(("service", "track", "cycleway", "footway", "path", "steps"), "path"),
}
_OTHER_NAMES = re.compile(r"(alt|official|short|old|loc|int)_name|name(:[a-z]{2,3}|:left|:right)?|ISO3166-1(:alpha.)?")
_KEYS = ("addr:housenumber", "addr:housename", "addr:interpolation", "highway", "place", "boundary")
_SCENERY = ("waterway", "natural", "railway")
_STEPS = {"all": 1, "odd": 2, "even": 2}
Tags = Mapping[str, str]


def index_of(file: MapFile, progress: RoadProgress) -> Path:
    """The folder of the file's database, made if need be."""

    def make(folder: Path) -> None:
        try:
            _write_index(file.path, folder, progress)
        except (RuntimeError, osmium.InvalidLocationError) as error:
            raise InputError(f"{file.name}: this is no sound OpenStreetMap file: {error}.") from None
        except sqlite3.Error as error:
            raise OSError(str(error)) from None

    return file.made(LAYOUT, make)


def _write_index(path: Path, folder: Path, progress: RoadProgress) -> None:
    try:
        with closing(sqlite3.connect(folder / FILE)) as database:
            _Indexer(database).read(path, progress)
    except RuntimeError as error:
        if path.parent == folder or not re.search("out of order|after a|twice", str(error)):
            raise
        # Editors and the Overpass API do not sort what they save.
        (folder / FILE).unlink()
        reader, copy = osmium.MergeInputReader(), folder / "sorted.osm.pbf"
        reader.add_file(str(path))
        with osmium.SimpleWriter(str(copy)) as writer:
            reader.apply(writer)
        _write_index(copy, folder, progress)
        copy.unlink()


def open_index(file: MapFile) -> sqlite3.Connection:
    folder = index_of(file, lambda done, total: None)
    try:
        database = sqlite3.connect(f"{(folder / FILE).as_uri()}?mode=ro", uri=True)
        database.execute("SELECT 1 FROM streets LIMIT 1")
    except sqlite3.Error as error:
        raise damaged(folder, error) from None
    return database


class _Indexer:
    def __init__(self, database: sqlite3.Connection) -> None:
        self.database = database
        self.streets: dict[str, int] = {}
        self.spellings: set[tuple[int, str]] = set()
        # Where each postcode and addr:city was seen, to about a kilometre.
        self.sightings: set[tuple[str, str, float, float]] = set()
        self.street_of_member: dict[tuple[str, int], str] = {}
        self.interpolations: dict[int, Any] = {}

    def read(self, path: Path, progress: RoadProgress) -> None:
        self.database.executescript(_TABLES)
        progress(0, 5)
        for relation in osmium.FileProcessor(path, osmium.osm.RELATION):
            self._relation(relation)
        # The ends of an interpolation are nodes, which come before the ways that tell which are wanted.
        for way in osmium.FileProcessor(path, osmium.osm.WAY).with_filter(osmium.filter.KeyFilter(_KEYS[2])):
            self.interpolations |= dict.fromkeys(node.ref for node in way.nodes)  # type: ignore[union-attr]
        progress(1, 5)
        areas = osmium.filter.KeyFilter("addr:housenumber", "boundary", "place", "natural", "waterway")
        items = osmium.FileProcessor(path).with_areas(areas).with_filter(osmium.filter.KeyFilter(*_KEYS, *_SCENERY))
        # Trees and street lamps may outnumber the houses.
        nodes = osmium.filter.KeyFilter(*_KEYS[:2], "place")
        nodes.enable_for(osmium.osm.NODE)
        items.with_filter(nodes)
        readers = {"n": self._node, "w": self._way, "a": self._area}
        for count, item in enumerate(items):
            if reader := readers.get(kind := item.type_str()):
                reader(item)
            if not count % 5000:
                progress(2 if kind == "n" else 3, 5)
        progress(4, 5)
        for kind, name, lon, lat in sorted(self.sightings):
            self._locality(kind, name, [name], 0, [(lon, lat)])
        self.database.executescript(_INDEXES)
        self.database.commit()

    def _relation(self, relation: Any) -> None:
        tags = relation.tags
        if tags.get("type") in ("associatedStreet", "street") and (name := tags.get("name")):
            self.street_of_member |= {(it.type, it.ref): name for it in relation.members if it.role != "street"}
        elif tags.get("boundary") == "administrative" and 0 < _level(tags) <= STATE_LEVEL:
            # An extract seldom holds the whole of such a boundary, but its name is still no stranger.
            self._locality("state", tags.get("name", ""), _names(_tags(relation)), 0, [(0, 0)])

    def _node(self, node: Any) -> None:
        if not node.location.valid():
            return
        tags, point = _tags(node), (node.lon, node.lat)
        self._house(tags, point, ("n", node.id))
        self._place(tags, point)
        if node.id in self.interpolations:
            self.interpolations[node.id] = tags

    def _way(self, way: Any) -> None:
        tags = _tags(way)
        kind = _line_kind(tags)
        if not (kind or tags.keys() & _KEYS[:4]):
            return
        # An extract may cut a way at its edge.
        nodes = [(node.ref, (node.lon, node.lat)) for node in way.nodes if node.location.valid()]
        if not (points := [point for _, point in nodes]):
            return
        if "addr:interpolation" in tags and not way.is_closed():
            self._interpolate(tags, nodes)
        else:
            self._house(tags, _middle(points), ("w", way.id))
        if kind and len(points) > 1:
            self._line(kind, tags.get("name", "") if "highway" in tags else "", points)
        if "highway" in tags and "name" in tags:
            street = self._street(tags["name"], _names(tags))
            spots = {(round(lon / 0.001), round(lat / 0.001)): (lon, lat) for lon, lat in along(points, 100)}
            self.database.executemany("INSERT INTO spots VALUES (?, ?, ?)", ((street, *it) for it in spots.values()))

    def _area(self, area: Any) -> None:
        tags = area.tags
        water = tags.get("natural") == "water" or tags.get("waterway") == "riverbank"
        wanted = water or "boundary" in tags or "place" in tags
        if not wanted and (area.from_way() or "addr:housenumber" not in tags):
            return
        rings = [
            [(node.lon, node.lat) for node in ring]
            for outer in area.outer_rings()
            for ring in (outer, *area.inner_rings(outer))
        ]
        if not rings:
            return
        tags, middle = _tags(area), _middle(max(rings, key=len))
        # Each ring is closed and returns to the first point, so the joins cancel out under the even-odd rule.
        outline = [point for ring in rings for point in (*ring, rings[0][0])]
        if not area.from_way():
            self._house(tags, middle, ("r", area.orig_id()))
        if water:
            self._line("water", "", outline)
        elif tags.get("boundary") == "postal_code" and (code := tags.get("postal_code")):
            self._locality("postal area", code, [code], 0, outline)
        elif tags.get("boundary") == "administrative" and "name" in tags:
            self._locality("boundary", tags["name"], _names(tags), _level(tags), outline)
        else:
            self._place(tags, middle)

    def _house(self, tags: Tags, point: Point, member: tuple[str, int] | None = None) -> None:
        number, house_name = tags.get("addr:housenumber", ""), tags.get("addr:housename", "")
        if not number and not house_name:
            return
        town, postcode = tags.get("addr:city", ""), tags.get("addr:postcode", "")
        for kind, name in (("town", town), ("town", tags.get("addr:suburb")), ("postcode", postcode)):
            if name:
                self.sightings.add((kind, name, round(point[0], 2), round(point[1], 2)))
        related = self.street_of_member.get(member) if member else None
        if not (
            name := tags.get("addr:street") or related or tags.get("addr:place") or tags.get("addr:hamlet") or town
        ):
            return
        codes = [(code, number, own) for code, own in numbers_within(number)]
        codes += [(name_of(house_name).key, number or house_name, True)] * bool(house_name)
        street = self._street(name)
        rows = [(street, *code, *point, town, postcode) for code in codes]
        self.database.executemany("INSERT INTO houses VALUES (?, ?, ?, ?, ?, ?, ?, ?)", rows)

    def _interpolate(self, tags: Tags, nodes: list[tuple[int, Point]]) -> None:
        """The houses that a line stands for, evenly spaced between each two of its nodes that have numbers."""
        rule = tags["addr:interpolation"]
        numbered = [(at, it) for at, (ref, _) in enumerate(nodes) if _KEYS[0] in (it := self.interpolations[ref] or {})]
        for (start, first), (end, last) in pairwise(numbered):
            numbers = _between(code_of(first[_KEYS[0]]), code_of(last[_KEYS[0]]), rule)
            line = [point for _, point in nodes[start : end + 1]]
            for number, point in zip(numbers, along(line, pieces=len(numbers) + 1)[1:], strict=False):
                self._house({**tags, **last, **first, "addr:housenumber": number, "addr:housename": ""}, point)

    def _street(self, name: str, others: Sequence[str] = ()) -> int:
        if (street := self.streets.get(name)) is None:
            street = self.streets[name] = len(self.streets)
            self.database.execute("INSERT INTO streets VALUES (?, ?)", (street, name))
            others = (*others, *_names({"name": name}))
        for spelling in others:
            if (street, spelling) not in self.spellings:
                self.spellings.add((street, spelling))
                rows = [(key, key[::-1], street, spelling) for key in name_of(spelling).keys]
                self.database.executemany("INSERT INTO spellings VALUES (?, ?, ?, ?)", rows)
        return street

    def _place(self, tags: Tags, point: Point) -> None:
        if not (name := tags.get("name")) or not (kind := tags.get("place")):
            return
        if kind in SETTLEMENTS or kind in QUARTERS:
            group = "settlement" if kind in SETTLEMENTS else "quarter"
            self._locality(group, name, _names(tags), (SETTLEMENTS | QUARTERS)[kind], [point])
        elif kind in ("country", "state", "province", "region", "county", "island"):
            self._locality("state", name, _names(tags), 0, [point])

    def _locality(self, kind: str, name: str, names: Sequence[str], rank: int, points: list[Point]) -> None:
        """`rank` is a boundary's admin_level, or a place's reach in metres."""
        row = (kind, name, rank, *_box(points), packed(points) if len(points) > 1 else None)
        added = self.database.execute("INSERT INTO localities VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)", row).lastrowid
        keys = {f"#{postcode_of(it)}" if kind.startswith("post") else name_of(it).key for it in names}
        self.database.executemany("INSERT INTO locality_keys VALUES (?, ?)", ((key, added) for key in keys if key))

    def _line(self, kind: str, name: str, points: list[Point]) -> None:
        row = (kind, name, len(points), *_box(points), packed(points))
        self.database.execute("INSERT INTO lines VALUES (?, ?, ?, ?, ?, ?, ?, ?)", row)


def _tags(item: Any) -> dict[str, str]:
    # Running into the end of osmium's iterator throws a C++ exception, which takes longer than all the rest.
    return dict(islice(item.tags, len(item.tags)))


def _names(tags: Tags) -> list[str]:
    """Every name in the tags, also each half of one in two languages, and one without its remark in brackets."""

    def forms(name: str) -> Iterator[str]:
        yield name
        yield from re.split(r" - |\s*[/;]\s*", re.sub(r"\s*\(.*\)", "", name))

    return list(dict.fromkeys(it for key, name in tags.items() if _OTHER_NAMES.fullmatch(key) for it in forms(name)))


def _level(tags: Tags) -> int:
    return leading_number(tags.get("admin_level", "")) or 0


def _line_kind(tags: Tags) -> str | None:
    if road := tags.get("highway"):
        return None if tags.get("footway") in ("sidewalk", "crossing") else _ROADS.get(road.removesuffix("_link"))
    if tags.get("waterway") in ("river", "canal") or tags.get("natural") == "coastline":
        return "river"
    return "rail" if tags.get("railway") == "rail" and "service" not in tags else None


def _between(first: str, last: str, rule: str) -> list[str]:
    low, high = leading_number(first), leading_number(last)
    if low is None or high is None:
        return []
    if rule == "alphabetic":
        start, end = (ord(code[-1]) if code[-1].isalpha() else ord("a") - 1 for code in (first, last))
        letters = range(start, end, 1 if end > start else -1)[1:27] if low == high else ()
        return [f"{low}{chr(letter)}" for letter in letters]
    if not (step := _STEPS.get(rule) or leading_number(rule)) or abs(high - low) > 1000 * step:
        return []
    return list(map(str, range(low, high, step if high > low else -step)[1:]))


def _box(points: list[Point]) -> tuple[float, float, float, float]:
    lons, lats = zip(*points, strict=True)
    return min(lons), min(lats), max(lons), max(lats)


def _middle(points: list[Point]) -> Point:
    west, south, east, north = _box(points)
    return (west + east) / 2, (south + north) / 2
