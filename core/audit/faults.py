"""What one route does wrong. Each sentence follows the words "the route"."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from ..problem import TOLERANCE, Place, Window
from .asking import ask, ask_number, ask_sentences
from .journey import Journey
from .rules import Rules, ceiling, closing, opening, span, windows_of
from .words import counted, figure, figures, moments, unit


def journey_faults(journey: Journey) -> list[str]:
    if not journey.visits:
        return ["has no stops"]
    times = [journey.start, *journey.starts]
    if journey.reloads or journey.pauses:
        times += [reload.start for reload in journey.reloads] + [pause.rest.start for pause in journey.pauses]
    if not all(map(math.isfinite, times)):
        return [*_missing_roads(journey)] or ["has a time that is not a finite number"]
    terms = journey.terms
    return [
        *_start_faults(journey),
        *_visit_faults(journey),
        *(_eligibility_faults(journey) if terms.eligibility else ()),
        *(_missing_roads if journey.distance == math.inf else _end_faults)(journey),
        *(_reload_faults(journey) if journey.reloads else ()),
        *(_break_faults(journey) if terms.vehicle.breaks else ()),
        *(_shipment_faults(journey) if journey.rules.problem.shipments else ()),
        *(_rule_faults(journey) if terms.limited_by and journey.is_measurable else ()),
        *_load_faults(journey),
    ]


def _missing_roads(journey: Journey) -> Iterator[str]:
    places: list[Place] = [place for t in journey.trips for place in (t.depot, *journey.stops[t.first : t.last])]
    for (a, b), (length, _) in zip(pairwise([*places, journey.terms.finish or places[0]]), journey.legs, strict=True):
        if length == math.inf:
            yield f'has no road from "{a.id}" to "{b.id}"'


def _at(rules: Rules, action: str, time: float, relation: str, limit: float) -> str:
    time_text, limit_text = moments(rules, time, limit)
    return f"{action} at {time_text}, {relation} at {limit_text}"


def _outside(rules: Rules, action: str, time: float, windows: tuple[Window, ...]) -> Iterator[str]:
    """A sentence if the time is in none of the windows."""
    window = next((each for each in windows if time <= closing(each) + TOLERANCE), None)
    if window is None:
        which = "its last window" if len(windows) > 1 else "its window"
        yield _at(rules, action, time, f"after {which} closes", closing(windows[-1]))
    elif time < opening(window) - TOLERANCE:
        which = "its window" if len(windows) == 1 else "its first window" if window is windows[0] else "its next window"
        yield _at(rules, action, time, f"before {which} opens", opening(window))


def _start_faults(journey: Journey) -> Iterator[str]:
    rules, terms, start = journey.rules, journey.terms, journey.start
    if start < terms.earliest_start - TOLERANCE:
        yield _at(rules, "starts", start, "before its earliest start", terms.earliest_start)
    if not terms.vehicle.open_start and start > closing(terms.home.window) + TOLERANCE:
        yield _at(rules, "starts", start, "after its depot closes", closing(terms.home.window))
    if terms.vehicle.fixed_start and start > terms.earliest_start + TOLERANCE:
        yield _at(rules, "starts", start, "after its fixed start", terms.earliest_start)


def _visit_faults(journey: Journey) -> Iterator[str]:
    rules, rested, waiting = journey.rules, journey.ready, journey.rules.problem.waiting
    for number, (_, loading, first, last) in enumerate(journey.trips):
        calls = zip(journey.stops[first:last], journey.visits[first:last], strict=True)
        for leg, (stop, visit) in enumerate(calls, first + number):
            start, ready = visit.start, rested.get(leg, visit.arrival) if rested else visit.arrival
            if start + TOLERANCE < ready < math.inf:
                yield _too_soon(rules, f'serves "{stop.id}"', start, visit.arrival, ready)
            if not waiting and start > ready + TOLERANCE:
                yield _at(rules, f'serves "{stop.id}"', start, "though it may not wait and arrives", ready)
            opens, closes = stop.window
            if stop.windows or (opens is not None and start < opens) or (closes is not None and start > closes):
                yield from _outside(rules, f'serves "{stop.id}"', start, windows_of(stop))
            if stop.release and loading < stop.release - TOLERANCE:
                yield _at(rules, f'loads for "{stop.id}"', loading, "before the release", stop.release)


def _too_soon(rules: Rules, action: str, start: float, arrival: float, ready: float) -> str:
    relation = "before it arrives" if ready == arrival else "before it has arrived and rested"
    return _at(rules, action, start, relation, ready)


def _eligibility_faults(journey: Journey) -> Iterator[str]:
    vehicle = journey.terms.vehicle
    for rule in journey.terms.eligibility:
        for stop in journey.stops:
            if not ask(rule, rule.allows, vehicle, ask(rule, rule.needs, stop)):
                words = ask_sentences(rule, rule.describe_visit, vehicle, stop)
                yield from words or [f'may not serve "{stop.id}", by the rule {rule.name}']


def _end_faults(journey: Journey) -> Iterator[str]:
    rules, finish, vehicle, end = journey.rules, journey.terms.finish, journey.terms.vehicle, journey.end
    if finish is not None and end > closing(finish.window) + TOLERANCE:
        yield _at(rules, "returns", end, "after the depot closes", closing(finish.window))
    if end > closing(vehicle.shift) + TOLERANCE:
        yield _at(rules, "ends", end, "after its shift ends", closing(vehicle.shift))
    if journey.duration > ceiling(vehicle.max_duration) + TOLERANCE:
        yield "takes {}, more than its limit of {}".format(*figures(journey.duration, ceiling(vehicle.max_duration)))


def _reload_faults(journey: Journey) -> Iterator[str]:
    rules, vehicle = journey.rules, journey.terms.vehicle
    for number, reload in enumerate(journey.reloads):
        action, ready = f'reloads at depot "{reload.depot}"', journey.ready.get(reload.before + number, reload.arrival)
        if reload.depot not in vehicle.reload_depots:
            yield f"{action}, which is not one of its reload_depots"
        if reload.start + TOLERANCE < ready < math.inf:
            yield _too_soon(rules, action, reload.start, reload.arrival, ready)
        yield from _outside(rules, action, reload.start, (rules.depots[reload.depot].window,))
    if len(journey.reloads) > ceiling(vehicle.max_reloads):
        yield f"has {counted(len(journey.reloads), 'reload')}, more than its limit of {vehicle.max_reloads}"
    if any(trip.first == trip.last for trip in journey.trips):
        yield "has a trip without stops"


def _break_faults(journey: Journey) -> Iterator[str]:
    rules, breaks = journey.rules, journey.terms.vehicle.breaks
    names = ["its break"] if len(breaks) == 1 else [f"break {number}" for number in range(len(breaks))]
    for rest, _, leg, free in journey.pauses:
        action = f"takes {names[rest.break_]}"
        if rest.start < free - TOLERANCE:
            yield _at(rules, action, rest.start, "before the service, loading or break in hand ends", free)
        yield from _outside(rules, action, rest.start, windows_of(breaks[rest.break_]))
        for dimension, most in enumerate(breaks[rest.break_].max_load or ()):
            if (amount := journey.loads.item(leg, dimension)) > most + TOLERANCE:
                carried, allowed = figures(amount, most)
                yield f"{action} with {carried} {unit(rules, dimension)} in use, more than its max_load of {allowed}"
    taken = Counter(pause.rest.break_ for pause in journey.pauses)
    for number, due in enumerate(breaks):
        opens, closes = opening(span(due)), closing(span(due))
        on_duty = journey.end > closes + TOLERANCE and journey.start < opens + due.duration - TOLERANCE
        if taken[number] > 1:
            yield f"takes {names[number]} {taken[number]} times"
        elif not taken[number] and due.required:
            yield f"leaves out {names[number]}, which is required"
        elif not taken[number] and on_duty:
            end, latest = moments(rules, journey.end, closes)
            yield f"leaves out {names[number]}, which is due by {latest}, and works until {end}"


def _shipment_faults(journey: Journey) -> Iterator[str]:
    shipments = journey.rules.shipments
    for trip in journey.trips:
        order = {position: index for index, position in enumerate(journey.positions[trip.first : trip.last])}
        for position in filter(shipments.__contains__, order):
            shipment, origin, destination = shipments[position]
            name, source, target = f'the shipment "{shipment.id}"', f'"{shipment.from_}"', f'"{shipment.to}"'
            if destination not in order:
                yield f"collects {name} at {source}, but does not deliver it to {target} on that trip"
            elif origin not in order:
                yield f"delivers {name} to {target}, but does not collect it at {source} on that trip"
            elif position == origin and order[destination] < order[origin]:
                yield f"delivers {name} to {target} before it collects it at {source}"


def _rule_faults(journey: Journey) -> Iterator[str]:
    for rule in journey.terms.limited_by:
        for facts in journey.trip_facts if rule.per_trip else (journey.facts,):
            if not (excess := ask_number(rule, "excess", facts)) <= TOLERANCE:
                words = ask_sentences(rule, rule.describe_excess, facts)
                yield from words or [f"breaks the rule {rule.name} by {figure(excess)}"]


def _load_faults(journey: Journey) -> Iterator[str]:
    capacity = journey.terms.vehicle.capacity or ()
    for dimension, (amount, room) in enumerate(zip(journey.load.tolist(), capacity, strict=False)):
        if amount > room + TOLERANCE:
            carried, held = figures(amount, room)
            yield f"is overloaded: it needs {carried} {unit(journey.rules, dimension)} and holds {held}"
