"""Keys that are gathered from several cells of a row: a stop's windows, a vehicle's breaks and its reloading."""

from collections.abc import Sequence
from typing import Any

from ....core import InputError
from . import cells
from .assembly import Entry
from .findings import Findings
from .records import slots

_ANY_DEPOT = ("any", "all")


def gather_windows(entry: Entry) -> None:
    fields = entry.record.fields
    given = {slot: fields.pop(slot) for slot in slots(fields, "window")}
    windows = {slot: ends for slot, ends in given.items() if any(end is not None for end in ends)}
    backwards = [slot for slot, (opens, closes) in windows.items() if None not in (opens, closes) and closes < opens]
    if len(windows) > 1 and not backwards:
        fields["windows"] = list(windows.values())
    elif windows:
        # As the only window, one that is backwards is refused in the usual words.
        slot = next(iter(backwards or windows))
        fields["window"] = windows[slot]
        entry.record.clocked += ("window",) * (slot in entry.record.clocked)


def gather_breaks(entry: Entry, findings: Findings) -> None:
    fields, breaks = entry.record.fields, []
    parts = ("break", "break_duration", "break_required")
    numbers = {slot.removeprefix(part) for part in parts for slot in slots(fields, part)}
    for number in sorted(numbers, key=lambda number: [int(it) for it in (number[1:] or "1").split(".")]):
        window, duration, required = (fields.pop(part + number, None) for part in parts)
        opens, closes = window or (None, None)
        if any(key.startswith("break") for key in entry.record.unread):
            continue
        if opens is not None and closes is not None and closes < opens:
            findings.fault(entry.where(), f"the break's window closes at {_clock(closes)}, before it opens.")
        elif duration is not None:
            if closes is None and not required and duration:
                cause = "the break has no latest start, so it is never due. Give its hours, as in 30 min 12:00-13:00."
                findings.doubt("break", entry.where(), cause)
            breaks.append({"window": (opens, closes), "duration": duration, "required": bool(required)})
        elif opens is not None and closes is not None and closes > opens:
            cause = f"the break has no duration, so it is taken to last from {_clock(opens)} to {_clock(closes)}."
            findings.doubt("break", entry.where(), cause)
            breaks.append({"window": (opens, opens), "duration": closes - opens, "required": bool(required)})
        elif (opens, closes) != (None, None):
            findings.fault(entry.where(), "the break needs a duration, as in 30 min 12:00-13:00.")
    if breaks and "breaks" in fields:
        findings.fault(entry.where("breaks"), "other columns give this vehicle's breaks too.")
    elif breaks:
        fields["breaks"] = breaks


def _clock(minutes: float) -> str:
    return cells.clock_text(round(minutes * 60))


def gather_reloads(entry: Entry, depots: Sequence[str], findings: Findings) -> None:
    """Turn yes, no and "any" into depots. Without a column of depots, a limit on reloads allows them at home."""
    fields = entry.record.fields
    limited = bool(fields.keys() & {"max_reloads", "max_trips"})
    if (trips := fields.pop("max_trips", None)) is not None:
        if trips < 1 or trips % 1:
            findings.fault(entry.where("max_trips"), f"expected a whole number from 1, got {trips:g}.")
        elif fields.setdefault("max_reloads", trips - 1) != trips - 1:
            findings.fault(entry.where("max_trips"), "must be one more than max_reloads. Give only one of them.")
    home = [fields["depot"]] if "depot" in fields else list(depots[:1])
    listed: Any = fields.get("reload_depots")
    if limited and fields.get("max_reloads") != 0 and not entry.table.column("reload_depots"):
        fields["reload_depots"] = home
    elif isinstance(listed, list) and len(listed) == 1 and isinstance(listed[0], str) and listed[0] not in depots:
        try:
            fields["reload_depots"] = depots if listed[0].casefold() in _ANY_DEPOT else home * cells.flag(listed[0])
        except InputError:
            # The problem's own check names the nearest depot.
            return
