"""Dividing a solution into parts that threads can improve independently, and putting them together again."""

from collections.abc import Sequence

import numpy as np

from ..model.structs import NONE
from ..native import Ints
from .journal import commit
from .snapshot import Snapshot, clear, commit_routes, forget_best, keep_if_best, snapshot
from .state import Score
from .workspace import NOW, Solution


def divide(whole: Solution, parts: Sequence[Solution], owners: Ints, random: np.random.Generator) -> bool:
    """Make each of `parts` hold the stops for which `owners` names it. A route's stops must have one owner.

    A shipment or a group goes to one part as a whole. The spare vehicles, the spare reloads and the room in the plan
    rules' limits are shared out, so that the parts keep those limits together if each keeps its own. Each part's best
    starts afresh. If the whole breaks one of those limits, or has a plan rule that is not `divisible`, nothing is done
    and the result is false.
    """
    model, count = whole.model, len(parts)
    plan_excess = whole.rule_totals[NOW, model.rules.route_rule_count : model.rule_count]
    if whole.totals[NOW].surplus or plan_excess.any() or not model.rules.divisible:
        return False
    if (kept := _kept_together(whole, owners, count)) is None:
        return False
    owners, taken = kept, snapshot(whole)
    route_owners, sizes = owners[taken.stops[taken.starts[:-1]]], np.diff(taken.starts)
    turns = random.integers(count, size=len(whole.spare))
    for index, part in enumerate(parts):
        clear(part, np.flatnonzero(owners == index))
        own = route_owners == index
        starts = np.concatenate(([0], np.cumsum(sizes[own])))
        commit_routes(part, taken.vehicles[own], starts, taken.stops[np.repeat(own, sizes)])
        part.spare[:] = (whole.spare + (turns + index) % count) // count
        # The whole's totals are the mean of the parts' if each part's changes count once for every part.
        part.rule_totals[NOW, 2 * model.rule_count :], part.share = (
            whole.rule_totals[NOW, 2 * model.rule_count :],
            count,
        )
        commit(part)
        forget_best(part)
        keep_if_best(part)
    return True


def _kept_together(whole: Solution, owners: Ints, count: int) -> Ints | None:
    """The owners, with each unserved stop given to that of its shipment or group; `None` if a shipment is split."""
    model, owners = whole.model, np.array(owners)
    routed, links = whole.nodes.column("route")[: model.stop_count] >= 0, model.links.column
    spare = np.flatnonzero(~routed[model.visit_count :]) + model.visit_count
    owners[spare] = np.arange(len(spare)) % count
    if model.has_groups or model.has_shipments:
        stops, partners = np.arange(model.stop_count), links("partner")
        units = np.where(partners != NONE, np.minimum(stops, partners), stops)
        units = np.where(links("group") != NONE, model.stop_count + links("group"), units)
        order = np.argsort(~routed, kind="stable")
        _, firsts, inverse = np.unique(units[order], return_index=True, return_inverse=True)
        before = owners[routed]
        owners[order] = owners[order][firsts][inverse]
        if (owners[routed] != before).any():
            return None
    return owners


def reunite(parts: Sequence[Snapshot]) -> Snapshot:
    """One snapshot of the snapshots of all the parts."""
    sizes = np.concatenate([np.diff(part.starts) for part in parts])
    scores = [part.score for part in parts]
    return Snapshot(
        np.concatenate([part.vehicles for part in parts]),
        np.concatenate(([0], np.cumsum(sizes))),
        np.concatenate([part.stops for part in parts]),
        Score(any(s.broken for s in scores), sum(s.missing for s in scores), sum(s.cost for s in scores)),
    )
