"""Roads, addresses and streets from one OpenStreetMap file, and addresses from a Nominatim server."""

from ...core import Register, hookimpl
from .components import MapGeocoder, MapRoads
from .nominatim import Nominatim


@hookimpl
def routeloom_components(register: Register) -> None:
    for component in (MapRoads, MapGeocoder, Nominatim):
        register(component)
