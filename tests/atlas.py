"""Tiny OpenStreetMap files of made-up places. A position is (east, north), in metres from a point at sea."""

import math
from xml.etree import ElementTree

LAT, LON, DEGREE = 45.0, -30.0, 111_195


def lat_lon(east, north):
    return round(LAT + north / DEGREE, 7), round(LON + east / DEGREE / math.cos(math.radians(LAT)), 7)


def position(place):
    """Of anything with `lat` and `lon`."""
    return (place.lon - LON) * DEGREE * math.cos(math.radians(LAT)), (place.lat - LAT) * DEGREE


def square(east, north, reach):
    return [(east + reach * x, north + reach * y) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))]


class Atlas:
    """Ways that share a position share its node. In a tag's key, "__" stands for a colon."""

    def __init__(self):
        self.items, self.nodes = {"node": [], "way": [], "relation": []}, {}

    def _add(self, kind, tags, children=(), **attributes):
        item = ElementTree.Element(kind, id=str(len(self.items[kind]) + 1), version="1", **attributes)
        for name, values in children:
            ElementTree.SubElement(item, name, values)
        for key, value in tags.items():
            if value:
                ElementTree.SubElement(item, "tag", k=key.replace("__", ":"), v=str(value))
        self.items[kind].append(item)
        return kind, item.get("id")

    def node(self, at, **tags):
        if tags or at not in self.nodes:
            lat, lon = lat_lon(*at)
            self.nodes[at] = self._add("node", tags, lat=str(lat), lon=str(lon))
        return self.nodes[at]

    def way(self, points, **tags):
        return self._add("way", tags, [("nd", {"ref": self.node(at)[1]}) for at in points])

    def relation(self, members, **tags):
        listed = [("member", {"type": kind, "ref": ref, "role": role}) for role, (kind, ref) in members]
        return self._add("relation", tags, listed)

    def street(self, name, *points, highway="residential", **tags):
        return self.way(points, highway=highway, name=name, **tags)

    def house(self, at, street, number, town="", postcode="", **tags):
        address = {"addr:street": street, "addr:housenumber": number, "addr:city": town, "addr:postcode": postcode}
        return self.node(at, **address, **tags)

    def save(self, path):
        root = ElementTree.Element("osm", version="0.6")
        root.extend(item for items in self.items.values() for item in items)
        ElementTree.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)
        return path


def riverton(folder):
    """Writes riverton.osm.pbf, and returns its path. The yard is at (0, 0).

    A river runs north at 500 east. Cars cross it at 1,000 north, and others also at 0. House n of West Street is at
    (-10, 100 n), and of East Street at (1010, 100 n), for n from 1 to 9. Chapel Lane is one-way, westwards.
    Riverton and Hillside, 4 km east, each have a 1 Mill Lane.
    """
    import osmium

    atlas = Atlas()
    atlas.node((0, 500), place="village", name="Riverton")
    atlas.node((5000, 1000), place="village", name="Hillside")
    atlas.way([(500, -500), (500, 1500)], waterway="river")
    atlas.way(square(800, 500, 60), natural="water")
    atlas.street("West Street", (0, 0), (0, 500), (0, 1000))
    atlas.street("East Street", (1000, 0), (1000, 1000))
    atlas.street("Bridge Road", (-400, 1000), (0, 1000), (1000, 1000), (5000, 1000), highway="secondary")
    atlas.street("", (0, 0), (1000, 0), highway="path", bicycle="yes", foot="yes")
    atlas.street("Chapel Lane", (0, 500), (-400, 500), oneway="yes")
    atlas.street("Mill Lane", (-400, 500), (-400, 1000))
    atlas.street("Mill Lane", (5000, 1000), (5000, 1300))
    for number in range(1, 10):
        atlas.house((-10, 100 * number), "West Street", number)
        atlas.house((1010, 100 * number), "East Street", number)
    atlas.house((-410, 600), "Mill Lane", 1)
    atlas.house((5010, 1200), "Mill Lane", 1)
    with osmium.SimpleWriter(path := folder / "riverton.osm.pbf") as writer:
        for item in osmium.FileProcessor(atlas.save(folder / "riverton.osm")):
            writer.add(item)
    return path
