"""One request against VROOM, in each of the ways that need no server. Ours is answered in this process."""

import hashlib
import json
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

from routeloom.core import Responder, registry_with

from .judging import differences, missing_keys, rank, timing_rank, violations
from .real import Outcome, vroom
from .requests import Json, with_departures, with_routes, with_shuffled_routes


def responder(**settings: Any) -> Responder:
    return registry_with().build(Responder, {"name": "vroom", "threads": 1, **settings})


def ours(request: Json, **settings: Any) -> Json:
    reply: Json = json.loads(responder(**settings).respond(json.dumps(request).encode()).body)
    return reply


class Audit(NamedTuple):
    faults: list[str]
    # VROOM's plan mode tries no departure long before the first window opens, and then blames the route, even its own.
    needed_free_start: bool = False


def audit(request: Json, reply: Json) -> Audit:
    """What VROOM's plan mode holds against a reply."""
    if reply["code"]:
        return Audit([reply["error"]])
    judged = vroom(with_routes(request, reply), "-c", "-t1").reply
    if freed := judged.get("code") == 0 and bool(violations(judged)):
        judged = vroom(with_routes(request, reply, free_start=True), "-c", "-t1").reply
    if judged.get("code") != 0:
        return Audit([f"VROOM refuses the routes: {judged.get('error')}"])
    faults = [f"violations at {place}: {causes}" for place, causes in violations(judged).items()]
    costs = [[route["cost"] for route in each["routes"]] + [each["summary"]["cost"]] for each in (reply, judged)]
    faults += [f"we say that the routes cost {costs[0]}, and VROOM {costs[1]}"] * (costs[0] != costs[1])
    faults += [f"we rank it as {rank(reply)}, and VROOM as {rank(judged)}"] * (rank(reply) != rank(judged))
    return Audit(faults + [f'the key "{key}" is missing' for key in sorted(missing_keys(reply, judged))], freed)


class Agreement(NamedTuple):
    """`same` is of the violations: each cause and its duration, at each step."""

    same: bool
    differences: list[str]
    # Whether VROOM, told when our vehicles leave, names our violations, in times that beat its own by its objective.
    conceded: bool = False


def shuffled(request: Json, seed: int) -> Agreement:
    given = with_shuffled_routes(request, seed)
    own, theirs = ours(given, plan_mode=True), vroom(given, "-c", "-t1").reply
    if own["code"] or theirs.get("code") != 0:
        same = own["code"] == theirs.get("code")
        found = [f"ours says {own.get('error', 'OK')}, and VROOM {theirs.get('error')}"] * (not same)
    else:
        same, found = violations(own) == violations(theirs), list(differences(own, theirs))
    return Agreement(same, found, not (same or own["code"]) and _concedes(given, own, theirs))


def _concedes(request: Json, own: Json, theirs: Json) -> bool:
    mine, others = violations(own), violations(theirs) if "routes" in theirs else {}
    disputed = {place[0] for place in {*mine, *others} if place and mine.get(place) != others.get(place)}
    leaving = {
        route["vehicle"]: route["steps"][0]["arrival"] for route in own["routes"] if route["vehicle"] in disputed
    }
    told = vroom(with_departures(request, leaving), "-c", "-t1").reply
    if told.get("code") != 0 or violations(told) != mine:
        return False
    pairs = zip(told["routes"], theirs.get("routes", ()), strict=False)
    return all(timing_rank(new) < timing_rank(old) for new, old in pairs if new["vehicle"] in disputed)


def repriced(request: Json, reply: Json) -> Json:
    """VROOM's two modes round costs differently, so its routes are priced as ours are: by its plan mode."""
    return vroom(with_routes(request, reply, free_start=True), "-c", "-t1").reply


def vrooms_best(request: Json, cache: Path | None) -> Outcome:
    """VROOM's reply on one thread. With a cache, it is solved only once."""
    file = cache and cache / f"{hashlib.sha256(json.dumps(request).encode()).hexdigest()[:20]}.json"
    if file and file.exists():
        return Outcome(*json.loads(file.read_text()))
    outcome = vroom(request, "-t1")
    if outcome.status:
        raise SystemExit(f"VROOM failed with status {outcome.status}: {outcome.reply}")
    outcome = outcome._replace(reply=outcome.reply | {"plan mode": repriced(request, outcome.reply)["summary"]})
    if file:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(outcome))
    return outcome


class Race(NamedTuple):
    ours: tuple[int, int, int]
    theirs: tuple[int, int, int]
    seconds: float
    taken: float
    faults: list[str]

    @property
    def saving(self) -> float | None:
        """The share by which ours is cheaper, if both serve as much."""
        return 1 - self.ours[2] / self.theirs[2] if self.ours[:2] == self.theirs[:2] and self.theirs[2] else None


def race(request: Json, *, cpu_time: bool, cache: Path | None, most: float) -> Race:
    """Ours gets the time that VROOM took, from 1 s to `most`. With `cpu_time`, the clocks count only the processor."""
    theirs = vrooms_best(request, cache)
    seconds = min(max(theirs.cpu_seconds if cpu_time else theirs.seconds, 1.0), most)
    with ExitStack() as stack:
        for clock in ("monotonic", "perf_counter") if cpu_time else ():
            stack.enter_context(patch.object(time, clock, time.process_time))
        began = time.perf_counter()
        reply = ours(request, limit=seconds)
        taken = time.perf_counter() - began
    faults = audit(request, reply).faults
    if reply["code"]:
        raise SystemExit(faults[0])
    faults += [f'the key "{key}" is missing' for key in missing_keys(reply, theirs.reply) - {"plan mode"}]
    return Race(rank(reply), rank({"summary": theirs.reply["plan mode"]}), seconds, taken, faults)
