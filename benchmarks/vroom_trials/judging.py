"""Compares replies."""

from collections.abc import Iterator
from typing import Any

from .requests import Json


def rank(reply: Json) -> tuple[int, int, int]:
    """VROOM's objective: the less, the better."""
    summary = reply["summary"]
    return -summary["priority"], summary["unassigned"], summary["cost"]


def timing_rank(route: Json) -> tuple[int, int]:
    """Plan mode's objective: the seconds early or late, and then the length of the shift."""
    missed = sum(each.get("duration", 0) for each in route["violations"])
    return missed, route["steps"][-1]["arrival"] - route["steps"][0]["arrival"]


def violations(reply: Json) -> dict[tuple[Any, ...], dict[str, int | None]]:
    """The causes and their durations: in the summary, of each route, and at each step."""
    owners: dict[tuple[Any, ...], Json] = {(): reply["summary"]}
    for route in reply["routes"]:
        owners[(route["vehicle"],)] = route
        owners |= {(route["vehicle"], step["type"], step.get("id")): step for step in route["steps"]}
    found = {key: {each["cause"]: each.get("duration") for each in own["violations"]} for key, own in owners.items()}
    return {key: causes for key, causes in found.items() if causes}


def keys(reply: Json) -> dict[tuple[Any, ...], set[str]]:
    """The keys of each part of a reply that any reply to the same request could share."""
    found: dict[tuple[Any, ...], set[str]] = {(): set(reply), ("summary",): set(reply["summary"])}
    found[("times",)] = set(reply["summary"]["computing_times"])
    found |= {("unassigned", task["type"], task["id"]): set(task) for task in reply["unassigned"]}
    for route in reply["routes"]:
        found["route", route["vehicle"]] = set(route)
        for step in route["steps"]:
            is_task = step["type"] in ("job", "pickup", "delivery")
            found["step", None if is_task else route["vehicle"], step["type"], step.get("id")] = set(step)
    return found


def missing_keys(ours: Json, theirs: Json) -> set[str]:
    own = keys(ours)
    return {key for part, wanted in keys(theirs).items() if part in own for key in wanted - own[part]}


def differences(ours: Any, theirs: Any, place: str = "") -> Iterator[str]:
    """Where two replies differ, but for their computing times, our reasons, and the order of unordered lists."""
    if isinstance(ours, dict) and isinstance(theirs, dict):
        for key in sorted({*ours, *theirs} - {"computing_times", "reason"}):
            yield from differences(ours.get(key), theirs.get(key), f"{place}.{key}")
    elif isinstance(ours, list) and isinstance(theirs, list) and len(ours) == len(theirs):
        if place.endswith((".violations", ".unassigned")):
            ours, theirs = (sorted(each, key=_identity) for each in (ours, theirs))
        for index, pair in enumerate(zip(ours, theirs, strict=True)):
            yield from differences(*pair, f"{place}[{index}]")
    elif ours != theirs:
        yield f"{place}: ours is {str(ours)[:100]}, VROOM's is {str(theirs)[:100]}"


def _identity(item: Json) -> tuple[str, ...]:
    return tuple(str(item.get(key)) for key in ("cause", "type", "id"))
