"""Road distances and travel times that come from outside the problem.

Only the caller can name their source. A problem file cannot, so reading one never opens another file or an address.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, ClassVar

import numpy as np
from attrs import evolve, frozen

from ..component import Component, parameter
from ..errors import InputError, PluginError, RouteloomError
from ..plugin.registry import Registry, registry_with
from ..problem import Place, Problem, Profile, Spec

RoadProgress = Callable[[int, int], None]


@frozen
class Roads(Component):
    """A source of matrices, such as a file or a routing server."""

    kind = "roads"
    # Whose data the shapes and streets are. Whatever draws them shows it.
    credit: ClassVar[str] = ""
    profile: str = parameter("default", help="The vehicles' profile that the matrices are for")

    def measure(self, places: Sequence[Place], progress: RoadProgress) -> Profile:
        """Matrices with a row and a column for each of `places`. Slow work calls `progress(done, total)`."""
        raise NotImplementedError

    def prepare(self, progress: RoadProgress) -> None:
        """Do now any slow work that is done only once, which `measure` would otherwise do first."""

    def geocoder(self) -> Spec | None:
        """The geocoder to use when the caller names none, if this source knows addresses too."""
        return None

    def shapes(self, legs: Sequence[tuple[Place, Place]]) -> list[Sequence[tuple[float, float]]]:
        """The way that each leg takes, as points (lon, lat). An empty one is drawn as a straight line."""
        return [()] * len(legs)

    def streets(self, places: Sequence[Place]) -> dict[str, Any] | None:
        """What to draw beneath the routes, around `places`; or everywhere, if there are none.

        `extent` is two corners, and `towns` lists `[name, lon, lat]`. `lines` has a list for each of the kinds water,
        river, rail, path, street, main and major. A line is `[name, lon, lat, ...]` in whole numbers, `scale` to a
        degree, where each point after the first is the step from the one before.
        """
        return None


def sources_of(roads: Spec | Sequence[Spec], registry: Registry) -> list[Roads]:
    return [registry.build(Roads, spec) for spec in (roads if isinstance(roads, list | tuple) else [roads])]


def with_roads(
    problem: Problem,
    roads: Spec | Sequence[Spec],
    *,
    progress: RoadProgress | None = None,
    plugins: Iterable[object] = (),
) -> Problem:
    """The problem with matrices from one source, or from several. Each replaces what its profile had."""
    sources = sources_of(roads, registry_with(plugins))
    profiles = [source.profile for source in sources]
    used = sorted({vehicle.profile for vehicle in problem.vehicles})
    for profile in profiles:
        if profiles.count(profile) > 1:
            raise InputError(f'roads: the profile "{profile}" has more than one source.')
        if profile not in used:
            raise InputError(f'roads: no vehicle has the profile "{profile}". They have: {", ".join(used)}.')
    places = (*problem.depots, *problem.stops)
    rows = [row if place.location is None else place.location for row, place in enumerate(places)]
    matrices = {name: _by_place(kept, rows) for name, kept in problem.matrices.items() if name not in profiles}
    for source in sources:
        try:
            matrices[source.profile] = source.measure(places, progress or (lambda done, total: None))
        except (RouteloomError, Warning):
            raise
        except Exception as error:
            raise PluginError(f"the road source {source.name} failed: {error!r}") from error
    depots = tuple(evolve(depot, location=None) for depot in problem.depots)
    stops = tuple(stop if stop.location is None else evolve(stop, location=None) for stop in problem.stops)
    # Only a source with something to draw stays with the problem: another's parameters may hold a key.
    drawn = [source for source in problem.roads if source.profile not in profiles] + list(filter(_draws, sources))
    return evolve(problem, depots=depots, stops=stops, matrices=matrices, roads=drawn)


def _draws(source: Roads) -> bool:
    return type(source).shapes is not Roads.shapes or type(source).streets is not Roads.streets


def _by_place(profile: Profile, rows: list[int]) -> Profile:
    cells = np.ix_(rows, rows)
    return Profile(
        distance=None if profile.distance is None else profile.distance[cells],
        duration=None if profile.duration is None else profile.duration[cells],
    )
