"""A page for each driver, to send to a phone or to print."""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping

from attrs import frozen

from ....core import Plan, parameter
from . import drivers, roadways
from .briefing import Briefing
from .contacts import NAVIGATORS, Contact, contact_of, navigation_link
from .contents import orders_text
from .route_sketch import sketch_of
from .templates import asset, template
from .tours import Halt, Load, Tour
from .units import Units, number
from .writer import RouteWriter

NAME_LENGTH = 60


@frozen
class Card:
    """What the page says of one halt. `tasks` are labels with their texts."""

    halt: Halt
    title: str
    time: str
    timing: str
    tasks: tuple[tuple[str, str], ...]
    contact: Contact
    position: str
    link: str


@frozen
class DriverPages(RouteWriter):
    """A page for each driver's phone, with links to navigate and to call, in a folder or a ZIP archive."""

    name = "drivers"
    endings = (".zip", "/")
    navigator: str = parameter(
        "google", choices=tuple(NAVIGATORS), help="The app that a stop's link opens; geo lets an Android phone choose"
    )

    def render_folder(self, item: Plan) -> Mapping[str, bytes]:
        return dict(self._pages(self.briefing(item)))

    def present(self, briefing: Briefing, ending: str) -> bytes:
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            for name, page in self._pages(briefing):
                # A bare ZipInfo has a fixed date, so that the same plan gives the same bytes.
                entry = zipfile.ZipInfo(name)
                entry.external_attr = 0o644 << 16
                archive.writestr(entry, page, zipfile.ZIP_DEFLATED)
        return content.getvalue()

    def _pages(self, briefing: Briefing) -> Iterator[tuple[str, bytes]]:
        problem, page, taken = briefing.problem, template("driver.html"), set[str]()
        for tour in self.chosen(briefing):
            text = page.render(
                briefing=briefing,
                tour=tour,
                facts=drivers.tour_facts(briefing, tour),
                cards=list(self._cards(briefing.units, tour)),
                packing=drivers.packing_lists(briefing, tour),
                sketch=sketch_of(problem, tour, roadways.streets(problem, tour.places)),
                credit=roadways.credit(problem),
                style=asset("driver.css"),
            )
            yield _file_name(tour.title, taken), text.encode("utf-8", "replace")

    def _cards(self, units: Units, tour: Tour) -> Iterator[Card]:
        for halt, after in zip(tour.halts, (*tour.halts[1:], None), strict=True):
            place = halt.place
            contact = contact_of(place) if place else Contact("", (), ())
            moment = {"start": halt.leaves, "break": halt.starts}.get(halt.kind, halt.arrives)
            verb = {"start": "Leave ", "end": "End at "}.get(halt.kind, "")
            yield Card(
                halt,
                verb + drivers.halt_title(halt),
                units.time(moment) if units.timed and moment is not None else "",
                drivers.halt_timing(halt, after, tour, units) if units.timed else "",
                tuple((label, text) for label, text in _tasks(units, tour, halt) if text),
                contact,
                drivers.position_text(place),
                navigation_link(place, contact.address, self.navigator) if place and halt.kind != "start" else "",
            )


def _tasks(units: Units, tour: Tour, halt: Halt) -> Iterator[tuple[str, str]]:
    def amounts(load: Load) -> str:
        named = zip(load, units.loads, strict=False)
        return ", ".join(f"{number(amount)} {name}".rstrip() for amount, name in named if amount)

    if call := halt.call:
        yield "Window", ", ".join(units.window(*window) for window in call.stop.windows or (call.stop.window,))
        yield "Preferred", units.window(*call.stop.soft_window)
    if units.timed and halt.kind in ("visit", "reload") and halt.leaves is not None and halt.leaves != halt.arrives:
        yield "Leave", units.time(halt.leaves)
    yield "Unload", amounts(halt.unloads)
    yield "Collect" if call else "Load", amounts(halt.loads)
    if call:
        yield "Orders", orders_text(call.stop.orders)
        yield "Shipment", call.task.errand
        yield "Then on board", "" if tour.only_unloads else amounts(halt.aboard)


def _file_name(title: str, taken: set[str]) -> str:
    """A name that any file system takes, and that differs from those `taken` in more than its case."""
    stem = "route-" + re.sub(r"\W+", "-", title)[:NAME_LENGTH].strip("-")
    name, count = stem, 1
    while name.casefold() in taken:
        name = f"{stem}-{(count := count + 1)}"
    taken.add(name.casefold())
    return f"{name}.html"
