"""Rules: the costs and limits that the kernel does not know, one to a file."""

from ...core import Register, hookimpl
from .allowed_vehicles import AllowedVehicles
from .apart import Apart
from .deliveries_first import DeliveriesFirst
from .driving import Driving
from .kept_routes import KeptRoutes, MoveCost
from .kept_trips import KeptReloads, KeptTrips
from .late_stops import LateStops
from .load_distance import LoadDistance
from .longest_route import LongestRoute
from .max_distance import MaxDistance
from .max_stops import MaxStops
from .overtime import Overtime
from .pinned import Pinned
from .skills import Skills
from .stock import Stock
from .tariff import Tariff

NAMED = Apart, DeliveriesFirst, LoadDistance, LongestRoute, Tariff
REPLANNING = KeptRoutes, MoveCost, KeptTrips, KeptReloads
CLAIMING = Skills, AllowedVehicles, MaxDistance, MaxStops, Driving, Overtime, Pinned, Stock, LateStops


@hookimpl
def routeloom_components(register: Register) -> None:
    for component in (*NAMED, *REPLANNING, *CLAIMING):
        register(component)
