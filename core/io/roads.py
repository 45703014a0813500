"""Road distances and travel times that come from outside the problem.

Only the caller can name their source. A problem file cannot, so reading one never opens another file or an address.
"""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
from attrs import evolve, frozen

from ..component import Component, parameter
from ..errors import InputError, PluginError, RouteloomError
from ..plugin.registry import registry_with
from ..problem import Place, Problem, Profile, Spec

RoadProgress = Callable[[int, int], None]


@frozen
class Roads(Component):
    """A source of matrices, such as a file or a routing server."""

    kind = "roads"
    profile: str = parameter("default", help="The vehicles' profile that the matrices are for")

    def measure(self, places: Sequence[Place], progress: RoadProgress) -> Profile:
        """Matrices with a row and a column for each of `places`. Slow work calls `progress(done, total)`."""
        raise NotImplementedError


def with_roads(
    problem: Problem,
    roads: Spec | Sequence[Spec],
    *,
    progress: RoadProgress | None = None,
    plugins: Iterable[object] = (),
) -> Problem:
    """The problem with matrices from one source, or from several. Each replaces what its profile had."""
    registry = registry_with(plugins)
    specs = roads if isinstance(roads, list | tuple) else [roads]
    sources = [registry.build(Roads, spec) for spec in specs]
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
    return evolve(problem, depots=depots, stops=stops, matrices=matrices)


def _by_place(profile: Profile, rows: list[int]) -> Profile:
    cells = np.ix_(rows, rows)
    return Profile(
        distance=None if profile.distance is None else profile.distance[cells],
        duration=None if profile.duration is None else profile.duration[cells],
    )
