"""Asks a model's rules what a route costs, and keeps their books.

After a route's load, its row has each route rule's excess, then the cost of the rules whose price may fall, and then
what the route contributes to the plan rules' totals. A route that is being priced has the row `solution.trial`.
"""

from ..model.structs import NONE, SLACK, Model
from ..model.travel import distance, is_reload, travel_time
from ..native import Floats, Ints, compiled, deferred, inlined
from .route_view import set_length
from .state import RULES, Measures
from .timeline import start_of_service
from .workspace import NOW, Solution


@inlined
def rebate_column(model: Model) -> int:
    return model.dimensions + model.rules.route_rule_count


@inlined
def rule_penalty(solution: Solution, row: Floats) -> float:
    """The penalty for the route rules that the route with this row breaks."""
    penalty = 0.0
    for number in range(solution.model.rules.route_rule_count):
        penalty += solution.penalties.weights[RULES + number] * row[solution.model.dimensions + number]
    return penalty


@deferred
def show_visits(solution: Solution, vehicle: int, stops: Ints, first: int, last: int) -> float:
    """Put the stops from `first` up to `last` in the facts, with what rules read of them. Returns their distance."""
    model, buffers, timeline = solution.model, solution.fact_buffers, solution.timeline
    rules, vehicle_type = model.rules, model.vehicle_types[vehicle]
    place = vehicle_type.origin if first == 0 else stops[first - 1]
    depot = vehicle_type.home - model.stop_count if first == 0 else model.links[place].depot
    count, total, length, time = 0, 0.0, 0.0, 0.0
    for index in range(first, last + 1):
        stop = stops[index] if index < len(stops) else vehicle_type.finish
        if rules.read_legs:
            leg = distance(model, vehicle, place, stop)
            length, time, place = length + leg, time + travel_time(model, vehicle, place, stop, leg), stop
        if index < last and is_reload(model, stop):
            depot = model.links[stop].depot
            continue
        buffers.visits[count], buffers.depots[count] = stop, depot
        buffers.legs[count], buffers.travel_times[count] = length, time
        for dimension in range(model.dimensions if rules.read_loads else 0):
            buffers.loads[count, dimension] = timeline.cargo.aboard[index, dimension]
        if rules.read_times and index < last:
            buffers.starts[count] = start_of_service(timeline, index, model.waiting)
        count, total, length, time = count + 1, total + length, 0.0, 0.0
    solution.facts.stops = count - 1
    set_length(buffers, count - 1)
    return total


@inlined
def _show_route(solution: Solution, vehicle: int, stops: Ints, measures: Measures) -> None:
    model, facts = solution.model, solution.facts
    facts.vehicle, facts.distance, facts.duration = vehicle, measures.distance, measures.duration
    facts.stops, facts.late_stops = measures.stops, measures.late_stops
    facts.start, facts.end = solution.timeline.start, solution.timeline.start + measures.duration
    for dimension in range(model.dimensions):
        facts.load[dimension] = solution.trial[dimension]
    if model.rules.read_visits:
        show_visits(solution, vehicle, stops, 0, len(stops))
    elif model.has_reloads:
        for stop in stops:
            facts.stops -= is_reload(model, stop)


@inlined
def _show_trip(solution: Solution, vehicle: int, stops: Ints, first: int, last: int, end: float) -> None:
    model, facts, timeline = solution.model, solution.facts, solution.timeline
    facts.distance, facts.late_stops = show_visits(solution, vehicle, stops, first, last), 0
    for dimension in range(model.dimensions):
        facts.load[dimension] = 0.0
        for index in range(first, last + 1):
            facts.load[dimension] = max(facts.load[dimension], timeline.cargo.aboard[index, dimension])
    if model.rules.read_times:
        steps = timeline.rich.steps
        facts.start = timeline.start if first == 0 else start_of_service(timeline, first - 1, model.waiting)
        if last < len(stops):
            end = start_of_service(timeline, last - 1, model.waiting) + steps[last - 1].dwell
            end += steps[last].travel + steps[last].pause
        facts.end, facts.duration = end, end - facts.start
        for index in range(first, last):
            due = model.soft_windows[stops[index]].closes
            facts.late_stops += start_of_service(timeline, index, model.waiting) > due + SLACK


@inlined
def _charge(solution: Solution, number: int, cost: float, excess: float) -> float:
    model = solution.model
    solution.trial[model.dimensions + number] += excess if excess > SLACK else 0.0
    solution.trial[rebate_column(model)] += cost if model.rules.info[number].may_fall else 0.0
    return cost


@deferred
def price_trips(solution: Solution, number: int, vehicle: int, stops: Ints, end: float) -> float:
    """Show each trip to a rule that is `per_trip`."""
    rule, cost, first = solution.model.rules.whole[number], 0.0, 0
    for last in range(len(stops) + 1):
        if last == len(stops) or is_reload(solution.model, stops[last]):
            if first < last:
                _show_trip(solution, vehicle, stops, first, last, end)
                cost += _charge(solution, number, rule.cost(solution.facts), rule.excess(solution.facts))
            first = last + 1
    return cost


@inlined
def _contribute(solution: Solution, vehicle: int, stops: Ints, route: int, stop: int) -> None:
    model, rules = solution.model, solution.model.rules
    for index in range(len(rules.plan)):
        info = rules.info[rules.route_rule_count + index]
        first = rebate_column(model) + 1 + info.first_total
        amounts = solution.trial[first : first + info.total_count]
        if not info.by_visit:
            rules.plan[index].contribute(solution.facts, amounts)
        elif stop == NONE:
            for visit in stops:
                rules.plan[index].add_visit(vehicle, visit, 1, amounts)
        else:
            for total in range(info.total_count):
                amounts[total] = solution.rows[route, first + total]
            rules.plan[index].add_visit(vehicle, stop, 1, amounts)


@deferred
def price_rules(
    solution: Solution, vehicle: int, stops: Ints, measures: Measures, route: int, stop: int, after: int
) -> float:
    """What the rules charge for a route whose load is in `solution.trial`. The rest of that row is filled in.

    With a `route`, its segment summaries are used: as they are, or as if `stop` followed `after`, unless that is
    NONE. `stops` need only be listed if a rule reads them.
    """
    model, rules, cost = solution.model, solution.model.rules, 0.0
    for column in range(model.dimensions, len(solution.trial)):
        solution.trial[column] = 0.0
    if measures.stops == 0:
        return cost
    for index in range(len(solution.segment_rules)):
        loops, number = solution.segment_rules[index], len(rules.whole) + index
        if rules.applies[number, vehicle]:
            if route == NONE:
                loops.fold(vehicle, stops)
            elif stop != NONE:
                loops.try_insertion(stop, after)
            cost += _charge(solution, number, loops.cost, loops.excess)
    if len(rules.whole) + len(rules.plan) > 0:
        _show_route(solution, vehicle, stops, measures)
        _contribute(solution, vehicle, stops, route, stop)
    for number in range(len(rules.whole)):
        rule = rules.whole[number]
        if rules.applies[number, vehicle] and rules.info[number].per_trip:
            cost += price_trips(solution, number, vehicle, stops, solution.facts.end)
            _show_route(solution, vehicle, stops, measures)
        elif rules.applies[number, vehicle]:
            cost += _charge(solution, number, rule.cost(solution.facts), rule.excess(solution.facts))
    return cost


@compiled
def _largest_of_others(solution: Solution, route: int, column: int) -> float:
    largest = 0.0
    for index in range(solution.route_count):
        if solution.route_ids[index] != route:
            largest = max(largest, solution.rows[solution.route_ids[index], column])
    return largest


@deferred
def plan_change(solution: Solution, route: int, keep: bool) -> float:
    """How much more the plan rules charge, with penalties, if the trial row replaces a route's, or is new with NONE.

    With `keep`, their totals are changed too.
    """
    model, rules, sums, totals = solution.model, solution.model.rules, solution.rule_totals[NOW], solution.totals[NOW]
    amounts, first_sum = rebate_column(model) + 1, 2 * model.rule_count
    trial, now = solution.trial[amounts:], sums[first_sum:]
    # There is one row more than there are routes, and it stays zero.
    old = solution.rows[len(solution.routes) if route == NONE else route, amounts:]
    cost, penalty = 0.0, 0.0
    for index in range(len(rules.plan)):
        number = rules.route_rule_count + index
        info = rules.info[number]
        first, last = info.first_total, info.first_total + info.total_count
        changed = now[first:last] if keep else solution.trial_totals[first:last]
        added, taken, held = trial[first:last], old[first:last], now[first:last]
        if info.largest:
            for total in range(info.total_count):
                others = held[total]
                if added[total] < held[total] <= taken[total]:
                    others = _largest_of_others(solution, route, amounts + first + total)
                changed[total] = max(others, added[total])
        else:
            for total in range(info.total_count):
                changed[total] = held[total] + solution.share * (added[total] - taken[total])
        cost += rules.plan[index].cost(changed)
        excess = rules.plan[index].excess(changed)
        excess = excess if excess > SLACK else 0.0
        penalty += solution.penalties.weights[RULES + number] * (excess - sums[number])
        if keep:
            totals.broken_rules += int(excess > 0) - int(sums[number] > 0)
            sums[number], sums[model.rule_count + number] = excess, excess > 0
    change = cost - totals.plan_cost
    if keep:
        totals.cost, totals.plan_cost = totals.cost + change, cost
    return change + penalty


@inlined
def book_excess(solution: Solution, route: int, number: int, excess: float) -> None:
    """Give a route its new excess under one route rule."""
    model, sums = solution.model, solution.rule_totals
    old = solution.rows[route, model.dimensions + number]
    if excess != old:
        broken = int(excess > 0) - int(old > 0)
        solution.routes[route].broken_rules += broken
        solution.totals[NOW].broken_rules += broken
        sums[NOW, model.rule_count + number] += broken
        sums[NOW, number] = sums[NOW, number] + (excess - old) if sums[NOW, model.rule_count + number] else 0.0
        solution.rows[route, model.dimensions + number] = excess


@inlined
def book_rules(solution: Solution, route: int) -> None:
    """Make the trial row the route's."""
    model, row = solution.model, solution.rows[route]
    for number in range(model.rules.route_rule_count):
        book_excess(solution, route, number, solution.trial[model.dimensions + number])
    if model.has_plan_rules:
        plan_change(solution, route, True)
    for column in range(rebate_column(model), len(row)):
        row[column] = solution.trial[column]
