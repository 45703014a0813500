"""Making an empty solution for a model, and compiling what that model's features need."""

from typing import Any

import numpy as np

from ..model.structs import NONE, Model
from ..native import Ints, Table, address_of, bind, enable
from ..native.failures import blaming
from . import (
    changes,
    edit,
    kinks,
    ledger,
    pricing,
    quote,
    rich_timing,
    rules,
    scheduling,
    screening,
    shipments,
    sweep,
    timing,
    trips,
)
from .bounds import scan_for
from .cargo import measure_cargo, tracks_cargo
from .measuring import measure
from .route_view import new_view
from .segments import loops_for, segment_parts
from .snapshot import NO_BEST, clear
from .state import (
    OUTSIDE,
    Aboard,
    BestRoutes,
    Clock,
    DurationSegments,
    Journal,
    Node,
    PairOfPositions,
    PairSearch,
    PenaltyWeights,
    Quote,
    Random,
    RouteState,
    Totals,
)
from .timeline import new_timeline
from .workspace import MAX_OFFERS, Solution


def enable_timing(model: Model) -> None:
    """Compile what it takes to time the model's routes."""
    rewards_delay = model.vehicle_types.column("time_cost").any() or model.soft_windows.column("early_cost").any()
    needs: list[tuple[Any, tuple[Any, ...]]] = [
        (tracks_cargo(model), (measure_cargo,)),
        (rewards_delay, (kinks.cheapest_shifts,)),
        (rewards_delay or not model.waiting, (scheduling.slide_start,)),
        (model.rich_times, (rich_timing.measure_rich,)),
        (model.times.has_choices, (rich_timing.measure_with_choices,)),
    ]
    enable(*(function for needed, functions in needs if needed for function in functions))


def _enable_features(model: Model) -> None:
    enable_timing(model)
    needs: list[tuple[Any, tuple[Any, ...]]] = [
        (not model.exact_bounds, (quote.price_offer,)),
        (model.has_durations, (timing.update_durations,)),
        (model.needs_walk, (edit.remeasure,)),
        (model.swept, (sweep.swept_timing,)),
        (model.extended, (pricing.price_extended, edit.reprice_extended, changes.extended_insertion_cost)),
        (model.segments_only, (edit.charge_segments,)),
        (model.screened, (screening.screen, screening.renew_screens)),
        (model.rule_count, (rules.price_rules,)),
        (model.rules.read_visits, (rules.show_visits,)),
        (model.rules.whole and model.has_reloads, (rules.price_trips,)),
        (model.has_plan_rules, (rules.plan_change,)),
        (model.has_groups, (ledger.count_group,)),
        (model.has_groups or model.has_companions, (quote.classify_quote,)),
        (model.has_shipments, (shipments.quote_shipment, shipments.offer_shipment_routes)),
        (model.has_reloads, (trips.offer_new_trips,)),
        (
            model.has_companions,
            (edit.take_back, edit.insert_two, changes.two_insertions_cost, trips.remove_leftovers),
        ),
    ]
    enable(*(function for needed, functions in needs if needed for function in functions))


def _ints(length: int) -> Ints:
    return np.zeros(length, np.int64)


def _penalty_weights(model: Model) -> PenaltyWeights:
    """A small breach of any limit costs about as much as ten short legs."""
    usual = [12 / model.load_scale, 6 / model.time_scale, 10, 10]
    for rule in (*model.rules.whole, *model.rules.segment, *model.rules.plan):
        with blaming(rule._component):  # type: ignore[attr-defined]
            if not (scale := float(rule.usual_excess(model))) > 0:
                raise ValueError(f"usual_excess must be above 0, not {scale}")
        usual.append(10 / scale)
    weights = model.unit_cost * np.array(usual)
    counts = {name: _ints(len(usual)) for name in ("hits", "streaks")}
    return PenaltyWeights(weights=weights.copy(), usual=weights, floors=np.zeros(len(usual)), **counts)


def _pair_search(model: Model) -> PairSearch:
    size = model.route_slots if model.has_shipments else 0
    floats = {name: np.zeros(size) for name in ("legs_in", "legs_out", "least")}
    return PairSearch(
        marks=_ints(size),
        routes=_ints(size),
        nodes=_ints(size),
        shortlist=Table(PairOfPositions, shipments.SHORTLIST),
        **floats,
    )


def new_solution(model: Model, seed: int = 1) -> Solution:
    """An empty solution with its own random generator. Every stop is in the pool."""
    _enable_features(model)
    stops, slots, model_rules = model.stop_count, model.route_slots, model.rules
    node_count = stops + 2 * slots
    nodes, routes = Table(Node, node_count), Table(RouteState, slots)
    nodes.column("place")[:stops] = np.arange(stops)
    nodes.column("x")[:stops], nodes.column("y")[:stops] = model.geography.x[:stops], model.geography.y[:stops]
    # Most route slots are never opened, and take no memory while they stay zero. Their heads then name route 0,
    # whose head they are not.
    nodes.column("route")[:stops], routes[0].vehicle = OUTSIDE, NONE
    width = model.dimensions + (model_rules.route_rule_count + 1 + model_rules.total_count if model.rule_count else 0)
    penalties, (facts, fact_buffers) = _penalty_weights(model), new_view(model, np.zeros(model.dimensions))
    offers = Quote(afters=_ints(MAX_OFFERS), bounds=np.zeros(MAX_OFFERS), walked=Table(RouteState, 2))
    shared = {"model": model, "nodes": nodes, "routes": routes, "quote": offers, "weights": penalties.weights}
    segment_rules = []
    for number, rule in enumerate(model_rules.segment, len(model_rules.whole)):
        loops = loops_for(type(rule._component))  # type: ignore[attr-defined, arg-type]
        segment_rules.append(bind(loops(), shared | segment_parts(rule, node_count, slots) | {"number": number}))
    solution = Solution(
        model=model,
        nodes=nodes,
        routes=routes,
        route_ids=np.arange(slots),
        route_ranks=np.arange(slots),
        pool=_ints(stops),
        scope=_ints(stops),
        focus=_ints(stops),
        spare=_ints(model.vehicle_count),
        random=Random(state=int(np.random.SeedSequence(seed).generate_state(1, np.uint64)[0] >> np.uint64(1))),
        allowance=np.inf,
        rows=np.zeros((slots + 1, width)),
        clocks=Table(Clock, node_count if model.timed else 0),
        segments=Table(DurationSegments, node_count if model.has_durations else 0),
        aboard=Table(Aboard, node_count if model.varying_load else 0),
        group_visits=_ints(model.links.column("group").max(initial=NONE) + 1),
        totals=Table(Totals, 2),
        rule_totals=np.zeros((2, 2 * model.rule_count + model_rules.total_count)),
        segment_rules=segment_rules,
        penalties=penalties,
        journal=Journal(
            stamp=1,
            node_ids=_ints(node_count),
            nodes=Table(Node, node_count),
            route_ids=_ints(slots),
            routes=Table(RouteState, slots),
            rows=np.zeros((slots, width)),
        ),
        quote=offers,
        scan=address_of(scan_for(model)),
        pairs=_pair_search(model),
        keeper=BestRoutes(
            missing=NO_BEST,
            succ=_ints(node_count),
            vehicles=np.full(slots, NONE),
            stale=_ints(slots),
            is_stale=_ints(slots),
        ),
        timeline=new_timeline(model, model.early, model.late),
        facts=facts,
        fact_buffers=fact_buffers,
        sequence=_ints(stops + 3),
        trial=np.zeros(width),
        trial_totals=np.zeros(model_rules.total_count),
    )
    clear(solution)
    return solution


def heed_rule_costs(model: Model) -> None:
    """Add to the model's `unit_cost` what its route rules charge for a typical short leg.

    That is measured by swapping two stops in some short routes, which leaves out any flat price.
    """
    if not model.rules.route_rule_count or model.neighbours.shape[1] < 2:
        return
    solution, vehicle_type = new_solution(model), model.vehicle_types[0]
    charges = []
    for stop in range(0, model.visit_count, max(model.visit_count // 30, 1)):
        stops, found = np.array([stop, *model.neighbours[stop, :5]], np.int64), []
        for _ in range(2):
            cost = pricing.price_stops(solution, 0, stops).cost
            measures = measure(model, solution.timeline, 0, stops, model.scheduled)
            own = vehicle_type.fixed_cost + measures.timing
            own += vehicle_type.distance_cost * measures.distance + vehicle_type.time_cost * measures.duration
            found.append((measures.distance, cost - own))
            stops[[1, -1]] = stops[[-1, 1]]
        if (longer := abs(found[0][0] - found[1][0])) > 1e-6 * model.distance_scale:
            charges.append(abs(found[0][1] - found[1][1]) / longer)
    if charges and (rate := float(np.median(charges))) > 1e-9:
        drives_free = not any(model.vehicle_types.column(name).any() for name in ("distance_cost", "time_cost"))
        model.unit_cost = (0.0 if drives_free else model.unit_cost) + rate * model.distance_scale
