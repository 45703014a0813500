"""Looking addresses up on the server's map, where the places that the dispatcher chose come first."""

from collections.abc import Mapping, Sequence

from attrs import frozen

from ...core import Candidate, Geocoder, Match, RoadProgress
from ..workspace import Workspace


def geocoder_of(
    workspace: Workspace, places: Mapping[str, tuple[float, float]], found: dict[str, Match]
) -> Geocoder | None:
    """`None` if the server has no map. The geocoder notes each of its answers in `found`."""
    if workspace.roads is None or (spec := workspace.roads.geocoder()) is None:
        return None
    on_map = workspace.registry.build(Geocoder, spec)

    @frozen
    class ChosenFirst(Geocoder):
        name = on_map.name

        def locate(self, addresses: Sequence[str], progress: RoadProgress) -> list[Match]:
            unknown = [address for address in addresses if address not in places and address not in found]
            found.update(zip(unknown, on_map.locate(unknown, progress) if unknown else (), strict=True))
            for address in places.keys() & addresses:
                found[address] = Match((Candidate(address, lat=places[address][0], lon=places[address][1]),))
            return [found[address] for address in addresses]

    return ChosenFirst(accept=on_map.accept)
