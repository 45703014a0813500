"""The columns of each table: their names, their other names and what they hold."""

from typing import Literal

from attrs import frozen

Holds = Literal[
    "label", "names", "flag", "count", "number", "money", "distance", "speed", "angle", "position", "time", "length",
    "span", "load", "units", "lengths", "rests",
]  # fmt: skip

# The meaning of a column that is only carried through.
CARRIED = "data"
# The meaning of one that is carried through, and also looked up where a row has no coordinates.
ADDRESS = "address"
CARRY = "data:"
# The kinds of column of which a table has one for each dimension, product or type of vehicle.
IN_PARTS = ("load", "units", "lengths")
PRIORITIES = {"low": 0, "normal": 1, "medium": 1, "standard": 1, "high": 10, "urgent": 100, "critical": 100}

# Whether a row's load is collected, by the word under `activity`.
ACTIVITIES = {
    **dict.fromkeys(("pickup", "p", "pu", "collect", "collection", "return", "returns", "backhaul", "yes"), True),
    **dict.fromkeys(("delivery", "d", "deliver", "dropoff", "drop", "linehaul", "no"), False),
    **dict.fromkeys(("service", "task", "t", "visit", "depot"), False),
}


@frozen
class Key:
    """`synonyms` are parted by commas, the most telling first. A time is on the clock; a length is a length of time.

    A `doubtful` key has a title that often means something else, so it counts only if the column's cells agree.
    """

    name: str
    holds: Holds
    help: str
    synonyms: str = ""
    doubtful: bool = False


def _doubtful(name: str, holds: Holds, help: str, synonyms: str = "") -> Key:
    return Key(name, holds, help, synonyms, doubtful=True)


def _window(stem: str, whole: str, help: str, synonyms: tuple[str, str, str]) -> tuple[Key, ...]:
    """The two columns of a window, and the single column that may stand for both."""

    def spellings(ends: str, others: str) -> str:
        return ", ".join([*(f"{start} {end}" for start in (stem, whole) for end in ends.split()), others])

    return (
        Key(f"{stem}_from", "time", help, spellings("from start open opens begin", synonyms[0])),
        Key(f"{stem}_to", "time", "Either end may be empty", spellings("to end close closes until", synonyms[1])),
        Key(whole, "span", "", synonyms[2]),
    )


_HOURS = (
    "time window from, time window start, tw start, tw from, time from, ready time, earliest, opens, open, from",
    "time window to, time window end, tw end, tw to, time to, due time, latest, deadline, closes, close, until, to",
    "time window, delivery window, opening hours, windows",
)
_PLACE = (
    Key("lat", "angle", "Latitude in degrees", "latitude, latitud, breitengrad"),
    Key("lon", "angle", "Longitude in degrees", "longitude, lng, long, longitud, längengrad"),
    Key("lat_lon", "position", "", "lat lng, lat long, latitude longitude, coordinates, gps"),
    Key("x", "number", "Plane coordinates, instead of lat and lon", "x coord, x coordinate, easting"),
    Key("y", "number", "Goes with x", "y coord, y coordinate, northing"),
    Key("location", "count", "The row of the matrices, from 0, where they do not go by id"),
)
_SKILLS = "skill, required skills"

TABLES: dict[str, tuple[Key, ...]] = {
    "stops": (
        Key(
            "id",
            "label",
            "The stop's name or number",
            "stop id, stop, order id, order no, order number, customer id, customer no, cust no, code, ref, reference,"
            " name, stop name, customer, customer name, client, shop, store, nom",
        ),
        *_PLACE,
        Key("demand", "load", "Its load; demand:kg, demand:m3 for several dimensions", "qty, quantity, load, quantité"),
        Key("orders", "units", "Units of a product, a column for each: orders:milk", "order"),
        Key(
            "service",
            "length",
            "Minutes spent there",
            "service time, service duration, stop time, unloading time, duration",
        ),
        *_window("window", "window", "Service must start between window_from and window_to", _HOURS),
        *_window("soft", "soft_window", "Starting outside soft_from to soft_to has a price", ("", "", "")),
        Key("early_cost", "money", "The price of a minute before soft_from"),
        Key("late_cost", "money", "The price of a minute after soft_to"),
        Key("period", "label", "A day or wave that is planned by itself", "day, delivery day, delivery date"),
        Key("skills", "names", "What its vehicle must have, parted by commas", _SKILLS),
        Key("skip_cost", "money", "Makes the stop optional, at this price"),
        _doubtful(
            "pickup",
            "load",
            "A load to take back to the depot; pickup:kg, pickup:m3 for several dimensions",
            "pickups, pickup qty, pickup quantity, pickup load, pickup amount, collect, collection, collections,"
            " returns, return, return qty, return quantity, backhaul, empties",
        ),
        _doubtful(
            "activity",
            "label",
            "Or: pickup or delivery, for the row's demand. One of each with the same id is a shipment",
            "type, stop type, order type, job type, task type, action, kind, pickup or delivery, pickup delivery",
        ),
        _doubtful(
            "release",
            "time",
            "Its goods can be loaded from this time",
            "release time, released at, goods ready, ready at depot",
        ),
        _doubtful("setup", "length", "Minutes of parking, spent once at a spot", "setup time, parking, parking time"),
        Key("service_by_type", "lengths", "The service of one type of vehicle: service_by_type:truck"),
        Key("setup_by_type", "lengths", "Likewise, its setup"),
        _doubtful(
            "vehicles",
            "names",
            "The only vehicles that may serve it, parted by commas",
            "allowed vehicles, allowed vehicle, vehicle, vehicle id, assigned vehicle, required vehicle, only vehicles",
        ),
        _doubtful(
            "group",
            "label",
            "Stops with the same group are alternatives: only one of them is served",
            "alternatives, alternative group, one of",
        ),
        _doubtful("priority", "number", "If not all stops fit, the higher ones are kept", "prio, importance"),
    ),
    "vehicles": (
        Key("id", "label", "The name of this kind of vehicle", "vehicle id, vehicle, name, vehicle name, vehicle type"),
        Key("count", "count", "How many there are, or unlimited; 1 if empty", "number of vehicles, qty, quantity"),
        Key("depot", "label", "Where it starts; needed if there are several depots", "start depot, depot id"),
        Key("end_depot", "label", "Where it ends, if elsewhere"),
        Key("open_route", "flag", "yes if it ends at its last stop"),
        Key("capacity", "load", "What it holds; capacity:kg, capacity:m3 for several dimensions", "payload, max load"),
        Key("fixed_cost", "money", "The price of using it", "cost per route, cost per day"),
        Key("distance_cost", "money", "The price of a km; 1 if empty", "cost per km"),
        Key("time_cost", "money", "The price of a minute", "cost per minute"),
        Key("speed", "speed", "In km/h; needed for times unless there are road durations", "average speed"),
        Key("profile", "label", "Which matrices it drives by"),
        *_window("shift", "shift", "It works between shift_from and shift_to", ("start time", "end time", "")),
        Key("fixed_start", "flag", "yes if it must start as soon as it may"),
        Key("preparation", "length", "Minutes of loading before it leaves", "preparation time, loading time"),
        Key("max_duration", "length", "The longest route, in minutes or as 8:00", "maximum duration, max time"),
        Key("max_distance", "distance", "The longest route, in km", "maximum distance"),
        Key("soft_end", "time", "Ending after this time has a price"),
        Key("late_cost", "money", "The price of a minute after soft_end"),
        Key("skills", "names", "What it has, parted by commas", _SKILLS),
        Key("type", "label", "Picks the stops' service_by_type and setup_by_type"),
        _doubtful(
            "reload_depots",
            "names",
            "Where it may load again: depots parted by commas, yes for its own, or any",
            "reload depot, reload at, reload, can reload, may reload, multi trip, multiple trips",
        ),
        _doubtful("max_reloads", "count", "How often it may reload; no limit if empty", "maximum reloads"),
        _doubtful("max_trips", "count", "", "maximum trips"),
        _doubtful(
            "break_from",
            "time",
            "A break starts between break_from and break_to. For a second: break_from_2 and so on",
            "break start, break earliest, break window from, break window start, lunch from, lunch start",
        ),
        _doubtful(
            "break_to",
            "time",
            "The break's latest start",
            "break end, break latest, break until, break window to, break window end, lunch to, lunch end",
        ),
        _doubtful("break_duration", "length", "The break's minutes", "break length, lunch duration, lunch length"),
        _doubtful("break_required", "flag", "yes if even a route that is over by break_to must take the break"),
        _doubtful(
            "breaks",
            "rests",
            "Or all breaks in one cell: 30 min 12:00-13:00; 15 min 15:00-16:00",
            "break, break window, break time, lunch, lunch break, lunch time, lunch window",
        ),
        _doubtful(
            "max_stops",
            "count",
            "The most stops on a route",
            "maximum stops, max visits, max orders, max deliveries, max jobs, max tasks, stop limit",
        ),
        _doubtful(
            "max_driving",
            "length",
            "The longest time at the wheel, in minutes or as 9:00",
            "max driving time, maximum driving, maximum driving time, max drive time, max travel time",
        ),
        Key("driving_cost", "money", "The price of a minute at the wheel"),
        _doubtful("overtime_after", "length", "A route longer than this has overtime", "regular hours, normal hours"),
        Key("overtime_cost", "money", "The extra price of a minute of overtime"),
        _doubtful("open_start", "flag", "yes if it starts at its first stop", "start at first stop"),
        _doubtful(
            "pinned", "names", "The stops that it serves first, in order", "pinned stops, first stops, locked stops"
        ),
    ),
    "depots": (
        Key("id", "label", "The depot's name", "depot id, depot, name, depot name, code"),
        *_PLACE,
        *_window("window", "window", "Routes start and end between window_from and window_to", _HOURS),
        Key("stock", "units", "Units in stock, a column for each product: stock:milk. Unlimited if all are empty"),
    ),
    "products": (
        Key("id", "label", "The product's name", "product id, product, sku, code, name"),
        Key("size", "load", "The load of one unit; size:kg, size:m3 for several dimensions", "unit size"),
    ),
    "shipments": (
        Key(
            "id",
            "label",
            "The shipment's name",
            "shipment id, shipment, order id, order no, code, ref, reference, name",
        ),
        Key(
            "from",
            "label",
            "The id of the stop where it is collected",
            "from stop, from id, pickup, pickup stop, pickup id, origin",
        ),
        Key(
            "to",
            "label",
            "The id of the stop where it is delivered",
            "to stop, to id, delivery, delivery stop, delivery id, dropoff, destination",
        ),
        Key("load", "load", "Its load; load:kg, load:m3 for several dimensions", "demand, qty, quantity, amount, size"),
        Key("period", "label", "Needed only if both ids occur in several periods", "day"),
    ),
}
# The keys of which a row may have several, told apart by a number in the title: "window_from_2", "Break 2 start".
NUMBERED = {
    "stops": ("window_from", "window_to", "window"),
    "vehicles": ("break_from", "break_to", "break_duration", "break_required", "breaks"),
}

_PLACE_HINTS = {
    "lat": "y lat, y latitude, breite, latitudine, breedtegraad",
    "lon": "x lon, x lng, x long, x longitude, länge, longitudine, lengtegraad",
}
_HOURS_HINTS = {
    "window_from": "start, start time, begin, time start, earliest time, earliest arrival, earliest delivery, ready,"
    " after, not before, complete after, deliver after, deliver from, available from, opening, opening time, open time,"
    " opens at, from time, slot start, slot from, time slot start, time slot from, tw open, tw begin, tw early,"
    " von, début, heure début, desde",
    "window_to": "end, end time, finish, time end, latest time, latest arrival, latest delivery, due, due by, by,"
    " before, not after, complete before, deliver before, deliver by, deliver to, available to, available until,"
    " closing, closing time, close time, closes at, to time, till, slot end, slot to, time slot end, time slot to,"
    " tw close, tw late, bis, fin, heure fin, hasta",
    "window": "time, times, slot, time slot, hours, business hours, opening times, time frame, time range,"
    " time windows, tw, preferred time, requested time, availability, when, créneau, horaires, zeitfenster,"
    " lieferzeit, horario",
}
# Titles that other planners and shops use, but that could mean something else. The column's cells must agree.
HINTS: dict[str, dict[str, str]] = {
    "stops": {
        "id": "order, order name, order ref, order reference, order nr, amazon order id, task id, job id, job,"
        " visit id, delivery id, shipment id, external id, tracking number, invoice, invoice no, invoice number,"
        " visit name, location name, alias, address alias, recipient, recipient name, shipping name, ship to name,"
        " consignee, client name, company, company name, business name, account, account name, site, site name,"
        " store name, full name, contact name, title, label, kunde, cliente, klant, nombre",
        **_PLACE_HINTS,
        **_HOURS_HINTS,
        "service": "time at stop, time on site, time on stop, estimated time at stop, dwell, dwell time,"
        " visit duration, visit time, handling time, unload time, unloading, minutes, mins, durée, dauer, standzeit",
        "demand": "loads, size, lineitem quantity, line item quantity, item quantity, quantity purchased,"
        " quantity to ship, quantities, capacity, menge, anzahl, cantidad, aantal",
    },
    "depots": {"id": "warehouse, site, hub", **_PLACE_HINTS, **_HOURS_HINTS},
    "vehicles": {
        "id": "driver, driver name, truck, van, registration, license plate, licence plate, plate, external id, type",
        "shift_from": "start, from, begin, work start, working time from, work time from, earliest start,"
        " earliest start time, available from, time window start, tw start, tw from",
        "shift_to": "end, to, finish, until, work end, working time to, work time to, latest end, latest finish,"
        " available to, available until, time window end, tw end, tw to",
        "shift": "hours, working hours, work hours, working time, work time, time window, availability",
        "capacity": "load capacity, capacities, load, load limit, kapazität, capacité, capacidad, nutzlast",
    },
    "products": {},
    "shipments": {},
}
# Words that may come before or after a title without changing its meaning: "Shipping Latitude", "Weight total".
FILLERS = (
    "delivery deliver shipping ship customer order stop visit task job dropoff drop off destination dest recipient"
    " address location geo gps site total gross number no nr num of count vehicle max driver"
)
VAGUE_ENDS = ("start", "starttime", "begin", "end", "endtime", "finish", "von", "bis", "fin", "debut")

# Titles that name a load by its dimension alone. A vehicle's plain "weight" could be its own, so there it needs "max".
DIMENSION_WORDS = ("weight", "volume", "pallets", "parcels", "kg", "m3", "poids", "gewicht")

TABLE_NAMES = {
    "stops": ("stops", "stop", "orders", "deliveries", "customers"),
    "vehicles": ("vehicles", "vehicle", "fleet"),
    "depots": ("depots", "depot"),
    "products": ("products", "product"),
    "shipments": ("shipments", "shipment"),
    "settings": ("settings", "setting"),
}
