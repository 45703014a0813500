"""What a day consists of at one moment. All of it is frozen, so that undoing is going back to an earlier state."""

from typing import Any

from attrs import field, frozen

from ...core import Itinerary

# A stop's period and id.
StopKey = tuple[str | None, str]


@frozen(kw_only=True)
class Setup:
    """How the uploaded files become a problem.

    `files` has the digest of each by its name. `columns` has meanings by "table.title", and `places` latitude and
    longitude by address. `fleet` holds the rows of a table of vehicles, and `options` further options of the reader.
    `service` is the time spent at each stop that names none.
    """

    files: dict[str, str] = field(factory=dict)
    columns: dict[str, str] = field(factory=dict)
    places: dict[str, tuple[float, float]] = field(factory=dict)
    depot: str = ""
    fleet: tuple[dict[str, str], ...] = ()
    service: float = 0.0
    options: dict[str, str] = field(factory=dict)


@frozen(kw_only=True)
class Amendment:
    """An order added, changed or, without `values`, cancelled. It is applied again when the files are read again."""

    stop: StopKey
    values: dict[str, Any] | None
    new: bool = False


@frozen(kw_only=True)
class Lane:
    """One vehicle's place on the board, which keeps its name and colour however its stops change. It may be empty."""

    key: int
    name: str
    itinerary: Itinerary
    locked: bool = False


@frozen(kw_only=True)
class State:
    """`label` names the step that led here, and `note` tells what came of it. `problem` is a stored file's digest.

    `locks` are the stops that the search must leave on their routes, and `moved` those that it last moved.
    """

    label: str
    setup: Setup
    problem: str
    on_map: bool = False
    warnings: tuple[str, ...] = ()
    amendments: tuple[Amendment, ...] = ()
    lanes: tuple[Lane, ...] = ()
    locks: tuple[StopKey, ...] = ()
    now: float | None = None
    note: str = ""
    moved: tuple[StopKey, ...] = ()

    @property
    def used(self) -> list[Lane]:
        """The lanes with stops, in the order of the plan's routes."""
        return [lane for lane in self.lanes if lane.itinerary.stops]

    def lane_of(self, stop: StopKey) -> Lane | None:
        found = (it for it in self.lanes if it.itinerary.period == stop[0] and stop[1] in it.itinerary.stops)
        return next(found, None)


@frozen(kw_only=True)
class Record:
    """A day as it is stored. `cursor` is the position of the present among `states`; later ones were undone.

    `draft` is a setup that is being worked on. `revision` grows with each change, to catch a page that missed one.
    """

    name: str
    created: str
    revision: int = 0
    draft: Setup | None = None
    states: tuple[State, ...] = ()
    cursor: int = -1
    balance: str = ""
