"""Shipments: a row with two places becomes two stops and their link; a row that names two stops, the link alone."""

from collections import defaultdict
from typing import Any

from attrs import define

from .addresses import address_of
from .assembly import Entry
from .findings import Findings
from .records import Record, slots
from .sides import DELIVERY, PICKUP, Side

_PLACE = ("lat", "lon", "x", "y", "location")
_UNREAD_PLACE = (*_PLACE, "lat_lon")
# What counts once for a shipment, and so is left to the stop where it ends.
_ONCE = ("priority", "skip_cost", "release", "soft_window", "early_cost", "late_cost", "pickup", "orders")


@define
class TwoPlaces:
    """The rows of a table with two places. Each is first one stop, which stands for the row until ids are settled."""

    stops: list[Entry]
    # The pickup that goes with a delivery, by the `id` of the delivery's entry.
    origins: dict[int, Entry]
    # The rows that have only a pickup, whose load goes to the depot.
    returns: list[Entry]

    @classmethod
    def of(
        cls, pickups: list[Entry], deliveries: list[Entry], sides: dict[str, Side], findings: Findings
    ) -> "TwoPlaces":
        rows, by_row = cls([], {}, []), {entry.record.row: entry for entry in pickups}
        for entry in pickups + deliveries:
            # The places say more than a column of activities could.
            entry.record.fields.pop("activity", None)
        for delivery in deliveries:
            pickup = by_row.get(delivery.record.row)
            if pickup is None or not _is_placed(pickup):
                rows.stops.append(delivery)
            elif not _is_placed(delivery):
                rows.stops.append(pickup)
                rows.returns.append(pickup)
            else:
                rows.stops.append(delivery)
                rows.origins[id(delivery)] = pickup
                _share_out(pickup, delivery, sides, findings)
        return rows

    @classmethod
    def of_activities(cls, entries: list[Entry]) -> "TwoPlaces":
        """For rows that each say "pickup" or "delivery". One of each, with one id but two places, is a shipment."""
        rows, orders = cls([], {}, []), defaultdict(list)
        for entry in entries:
            fields = entry.record.fields
            orders[repr(fields.get("id", id(entry))), repr(fields.get("period"))].append(entry)
        for order in orders.values():
            pickups = [entry for entry in order if entry.record.fields.pop("activity", False)]
            places = {repr([*map(entry.record.fields.get, _PLACE), address_of(entry)]) for entry in order}
            if len(pickups) == 1 and len(order) == len(places) == 2 and all(map(_is_placed, order)):
                delivery = next(entry for entry in order if entry is not pickups[0])
                rows.origins[id(delivery)] = pickups[0]
                _share_skip_cost(pickups[0], delivery)
            else:
                rows.returns += pickups
        moved = set(map(id, rows.origins.values()))
        rows.stops += [entry for entry in entries if id(entry) not in moved]
        return rows

    def split(self, stops: list[Entry], findings: Findings) -> tuple[list[Entry], list[Entry]]:
        """All stops, with each pickup before its delivery, and the shipments. `stops` are the rows that were kept."""
        for entry in self.returns:
            if "demand" in (fields := entry.record.fields):
                fields["pickup"] = fields.pop("demand")
            if any(fields.get("orders", {}).values()):
                findings.fault(entry.where(), "orders come from a depot, so a pickup needs a load instead.")
        every, shipments = [], []
        for delivery in stops:
            if (pickup := self.origins.get(id(delivery))) is not None:
                shipments.append(_link(pickup, delivery, findings))
                every.append(pickup)
            every.append(delivery)
        return every, shipments


def _is_placed(entry: Entry) -> bool:
    given = {*entry.record.fields, *entry.record.unread}
    return not given.isdisjoint(_UNREAD_PLACE) or bool(address_of(entry))


def _share_out(pickup: Entry, delivery: Entry, sides: dict[str, Side], findings: Findings) -> None:
    """Take from the pickup what the row's unmarked columns say of the delivery alone."""
    fields, columns = pickup.record.fields, pickup.table.columns
    own = {column.key.name.partition("_")[0] for column in columns if column.index in sides[PICKUP].own}
    unwanted = [key for key in _ONCE if key.partition("_")[0] not in own]
    if "window" not in own and slots(fields, "window"):
        placing = [column.index for column in delivery.table.columns if column.key.name in _UNREAD_PLACE]
        if sides[DELIVERY].own.issuperset(placing or [at for at, _ in delivery.table.address[:1]]):
            cause = "the window holds for both the pickup and the delivery. For one alone, title it delivery_window."
            findings.doubt("two places", pickup.table.grid.title, cause)
        else:
            unwanted += slots(fields, "window")
    for key in unwanted:
        fields.pop(key, None)
    pickup.record.clocked = tuple(key for key in pickup.record.clocked if key in fields)
    _share_skip_cost(pickup, delivery)


def _share_skip_cost(*ends: Entry) -> None:
    """A shipment is optional only if both its stops are."""
    if any("skip_cost" in end.record.fields for end in ends):
        for end in ends:
            end.record.fields.setdefault("skip_cost", 0.0)


def _link(pickup: Entry, delivery: Entry, findings: Findings) -> Entry:
    first, second = pickup.record.fields, delivery.record.fields
    name = second.get("id", f"row {delivery.record.row + 1}")
    for fields, side in ((first, PICKUP), (second, DELIVERY)):
        if (given := fields.get("data", {}).pop("id", None)) is not None or "id" in second:
            fields["id"] = f"{name} {side}" if given is None else given
    loads = [load for fields in (first, second) if any(load := fields.pop("demand", ()))]
    if len(loads) == 2 and loads[0] != loads[1]:
        findings.fault(delivery.where(), "the load that is collected differs from the load that is delivered.")
    if any(second.get("orders", {}).values()):
        findings.fault(delivery.where(), "orders come from a depot, so a row with two places needs a load instead.")
    link = {"id": name, "from_": first.get("id", name), "to": second.get("id", name), "period": second.get("period")}
    unread = pickup.record.unread + delivery.record.unread + ["id"] * ("id" not in second)
    return Entry(delivery.table, Record(delivery.record.row, link | {"load": loads[0] if loads else ()}, unread))


def complete_links(links: list[Entry], stops: list[Entry], findings: Findings) -> None:
    """Check that each row names two stops, and give it their period if it has none."""
    periods: defaultdict[str, set[Any]] = defaultdict(set)
    for stop in stops:
        if isinstance(period := stop.record.fields.get("period"), str | None):
            periods[str(stop.record.fields.get("id"))].add(period)
    for link in links:
        fields = link.record.fields
        for end in ("from", "to"):
            if end not in fields:
                if end not in link.record.unread:
                    findings.fault(link.where(end), f'the shipment needs the id of a stop under "{end}".')
                fields[end] = end
                link.record.unread.append(end)
        fields["from_"] = fields.pop("from")
        if len(shared := periods[str(fields["from_"])] & periods[str(fields["to"])]) == 1:
            fields.setdefault("period", *shared)
