"""A plan: the user's result."""

import math
from collections.abc import Mapping
from functools import singledispatch
from typing import Any, Literal

from attrs import field, frozen

from .problem import Problem


@singledispatch
def notebook_view(item: object) -> str | None:
    """The HTML that a notebook shows for an item. The module that knows the writers registers it for plans."""
    return None


@frozen
class Visit:
    stop: str
    arrival: float
    start: float


def _known(time: float) -> float | None:
    """A time that is not yet known is NaN, which would not equal itself."""
    return None if math.isnan(time) else time


@frozen
class Reload:
    """A call at a depot to unload and load again. `before` is the position, in the route's visits, of the next stop."""

    before: int
    depot: str
    arrival: float = field(default=math.nan, eq=_known)
    start: float = field(default=math.nan, eq=_known)


@frozen
class Rest:
    """A break as it is taken. `break_`, which files spell "break", is a position in the vehicle's list."""

    break_: int
    start: float


@frozen
class Package:
    """One line of a packing list. `trip` is the number of reloads before the goods are loaded."""

    stop: str
    product: str
    units: float
    trip: int = 0


@frozen(kw_only=True)
class Route:
    vehicle: str
    period: str | None = None
    start: float
    end: float
    distance: float
    load: tuple[float, ...]
    cost: float
    visits: tuple[Visit, ...]
    packing: tuple[Package, ...] = ()
    reloads: tuple[Reload, ...] = ()
    breaks: tuple[Rest, ...] = ()


@frozen(kw_only=True)
class Unserved:
    stop: str
    period: str | None = None
    reason: str


@frozen(kw_only=True)
class Costs:
    fixed: float = 0.0
    distance: float = 0.0
    time: float = 0.0
    early: float = 0.0
    late: float = 0.0
    skipped: float = 0.0
    rules: float = 0.0


@frozen
class Improvement:
    """A point of the convergence curve. `missing` counts the required stops then unserved."""

    seconds: float
    iterations: int
    cost: float
    missing: int


@frozen(kw_only=True)
class Run:
    """How a plan was found. `notes` holds what the algorithm reports, such as a proven bound."""

    version: str
    recipe: Mapping[str, Any]
    seed: int
    seconds: float
    iterations: int
    threads: int = 1
    ended: Literal["finished", "interrupted", "stopped", "failed"] = "finished"
    notes: Mapping[str, Any] = field(factory=dict)
    history: tuple[Improvement, ...] = field(default=(), repr=False)


@frozen(kw_only=True)
class Plan:
    """Routes with their times and costs.

    `source` is the problem itself, when known. `broken` has a sentence for each rule that edits by hand have broken,
    for reports to show. Files hold neither: `check` tells what a stored plan breaks.
    """

    problem: str | None
    status: Literal["complete", "partial"]
    cost: float
    costs: Costs
    routes: tuple[Route, ...]
    unserved: tuple[Unserved, ...] = ()
    run: Run | None = None
    source: Problem | None = field(default=None, eq=False, repr=False)
    broken: tuple[str, ...] = field(default=(), eq=False, repr=False)

    def _repr_html_(self) -> str | None:
        """How a notebook shows the plan."""
        return notebook_view(self)


@frozen
class Itinerary:
    """A route as an order of visits, perhaps with times: what a `.sol` file or the search knows of it.

    `starts` has the start of service at each stop. Both it and `start` are given, or neither.
    Without them, the times of `reloads` and all of `breaks` are left to the scheduler too.
    """

    vehicle: str
    stops: tuple[str, ...]
    period: str | None = None
    start: float | None = None
    starts: tuple[float, ...] | None = None
    reloads: tuple[Reload, ...] = ()
    breaks: tuple[Rest, ...] = ()


class Outline(list[Itinerary]):
    """The itineraries of a plan that leaves out figures, with the period and id of each stop it lists as unserved."""

    unserved: tuple[tuple[str | None, str], ...] = ()
