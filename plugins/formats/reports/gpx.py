"""The plan as GPX 1.1, for navigation devices and apps."""

import re
import warnings
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from attrs import frozen

from ....core import RouteloomWarning
from . import drivers, roadways
from .briefing import Briefing, point
from .table import as_text
from .tours import Halt, Tour
from .writer import RouteWriter

NAMESPACE = "http://www.topografix.com/GPX/1/1"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@frozen
class Gpx(RouteWriter):
    """A waypoint per visit and a GPX route per route; where roads have shapes, a track too."""

    name = "gpx"
    endings = (".gpx",)

    def present(self, briefing: Briefing, ending: str) -> bytes:
        problem, tours = briefing.problem, self.chosen(briefing)
        if not problem.geographic:
            warnings.warn("the problem has no lat and lon, so the GPX has no points.", RouteloomWarning, stacklevel=2)
        root = Element("gpx", version="1.1", creator="Routeloom", xmlns=NAMESPACE)
        _describe(SubElement(root, "metadata"), briefing.title, roadways.credit(problem))
        # The schema wants all waypoints first, then all routes, then all tracks.
        for tour in tours:
            for halt in tour.halts:
                if halt.call:
                    _halt(root, "wpt", briefing, tour, halt)
        for tour in tours:
            route = _describe(SubElement(root, "rte"), tour.title, ", ".join(drivers.tour_facts(briefing, tour)))
            for halt in tour.halts:
                _halt(route, "rtept", briefing, tour, halt)
        for tour in tours:
            if problem.geographic and (legs := roadways.legs(problem, tour, tour.places)):
                segment = SubElement(_describe(SubElement(root, "trk"), tour.title), "trkseg")
                for at in (legs[0][0], *(at for leg in legs for at in leg[1:])):
                    _point(segment, "trkpt", *at)
        indent(root)
        content: bytes = tostring(root, "UTF-8", xml_declaration=True)
        return content + b"\n"


def _halt(parent: Element, tag: str, briefing: Briefing, tour: Tour, halt: Halt) -> None:
    """A plan has no date or time zone, which GPX's own times need, so the arrival goes into the description."""
    if halt.place is None or not briefing.problem.geographic or (at := point(halt.place)) is None:
        return
    facts = [tour.title]
    if briefing.units.timed and halt.arrives is not None:
        facts.append(f"Arrive {briefing.units.time(halt.arrives)}")
    facts += [f"{key}: {text}" for key, value in halt.place.data.items() if (text := as_text(value))]
    name = f"{halt.order}. {halt.place.id}" if halt.call else drivers.halt_title(halt)
    _describe(_point(parent, tag, *at), name, "; ".join(facts))


def _point(parent: Element, tag: str, lon: float, lat: float) -> Element:
    # The schema allows -180 but not 180.
    return SubElement(parent, tag, lat=f"{lat:.6f}", lon=f"{-180 if round(lon, 6) == 180 else lon:.6f}")


def _describe(element: Element, name: str, description: str = "") -> Element:
    for tag, text in (("name", name), ("desc", description)):
        if text:
            SubElement(element, tag).text = _NOT_XML.sub("\N{REPLACEMENT CHARACTER}", text)
    return element
