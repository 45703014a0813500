"""The kernel. The names below are the ones that plugins may use."""

from .audit import Rules, Verdict, broken_rules, build_plan, prepare, route_faults, unservable, warnings_of
from .audit.routes import Priced
from .audit.routes import price as price_itinerary
from .audit.rules import Terms
from .audit.usage import Usage
from .audit.words import counted, figure, figures, listed, moments, unit
from .component import Component, Parameter, as_spec, memory, parameter, parameters
from .errors import InputError, PluginError, RouteloomError, RouteloomWarning, suggestion
from .evaluator.arguments import check_calls_from_python as _check_calls_from_python
from .evaluator.bounds import has_room
from .evaluator.changes import cheapest_vehicle, insertion_cost, is_spare, new_route_cost, vehicle_change_cost
from .evaluator.edit import add_route, clear_route, insert, open_route, remove, reverse, set_route, set_vehicle
from .evaluator.journal import commit, is_freed, is_touched, rollback, touched_count, touched_route
from .evaluator.ledger import cost_change, is_feasible, penalised_cost, score, true_cost, unserved_cost
from .evaluator.parts import divide, reunite
from .evaluator.penalty_weights import adapt_penalty_weights, set_penalty_weights
from .evaluator.pricing import price_route, route_cost, route_fits, route_is_feasible
from .evaluator.quote import (
    accept_quote,
    begin_quote,
    insert_cheapest,
    offer,
    offer_beside,
    offer_new_routes,
    offer_route,
    quoted_cost,
)
from .evaluator.random import below, random_stop, shuffle, uniform
from .evaluator.repair import drop_until_feasible
from .evaluator.snapshot import (
    Snapshot,
    add_routes,
    best_snapshot,
    clear,
    clear_routes,
    forget_best,
    keep_if_best,
    load,
    snapshot,
)
from .evaluator.state import POOLED, Score
from .evaluator.workspace import Solution, head, is_routed, is_stop, route_stops, tail
from .io import (
    ColumnUse,
    PlanReader,
    Reader,
    Reading,
    Source,
    Writer,
    check_writable,
    decode_text,
    find_writer,
    plan_from_dict,
    plan_to_dict,
    problem_from_dict,
    problem_to_dict,
    read,
    read_described,
    read_plan,
    render,
    routes_from_dict,
    write,
    write_atomically,
)
from .io.roads import RoadProgress, Roads, with_roads
from .model.structs import NONE, Model
from .model.travel import distance, finish, home, travel_time
from .native import (
    Float32,
    FloatGrid,
    Floats,
    Int32,
    Int32Grid,
    IntGrid,
    Ints,
    Record,
    Struct,
    Table,
    bind,
    compiled,
    inlined,
    kernel,
    required,
)
from .plugin.closed_forms import ClosedForm, closed_form_of
from .plugin.columns import column, columns
from .plugin.facts import Leg, RouteFacts, RuleData
from .plugin.hooks import Register, RegisterRecipe, hookimpl
from .plugin.pricing import Metric, Penalty
from .plugin.registry import Registry, registry_with
from .plugin.rules import EligibilityRule, PlanRule, RouteRule, SegmentRule
from .problem import TOLERANCE, Break, Depot, Place, Problem, Product, Profile, Shipment, Stop, Vehicle
from .problem.plan import Costs, Improvement, Itinerary, Package, Plan, Reload, Rest, Route, Run, Unserved, Visit
from .problem.progress import Progress
from .search.algorithm import Algorithm, Context, Search
from .search.beginning import first_solution
from .search.budget import Budget
from .search.incumbent import Incumbent
from .search.itineraries import check, schedule
from .search.kinds import (
    Acceptance,
    Construction,
    Encoding,
    Insertion,
    Move,
    Polish,
    Ruin,
    Stopping,
    default_time_limit,
)
from .search.recipe import Recipe, load_recipe, parse_setting
from .search.solve import available_cores, solve

# The names that the first release used.
fined_cost = penalised_cost
set_fines = set_penalty_weights
adapt_fines = adapt_penalty_weights
is_valid = is_feasible
route_is_valid = route_is_feasible
drop_until_valid = drop_until_feasible

__all__ = [
    "NONE",
    "POOLED",
    "TOLERANCE",
    "Acceptance",
    "Algorithm",
    "Break",
    "Budget",
    "ClosedForm",
    "ColumnUse",
    "Component",
    "Construction",
    "Context",
    "Costs",
    "Depot",
    "EligibilityRule",
    "Encoding",
    "Float32",
    "FloatGrid",
    "Floats",
    "Improvement",
    "Incumbent",
    "InputError",
    "Insertion",
    "Int32",
    "Int32Grid",
    "IntGrid",
    "Ints",
    "Itinerary",
    "Leg",
    "Metric",
    "Model",
    "Move",
    "Package",
    "Parameter",
    "Penalty",
    "Place",
    "Plan",
    "PlanReader",
    "PlanRule",
    "PluginError",
    "Polish",
    "Priced",
    "Problem",
    "Product",
    "Profile",
    "Progress",
    "Reader",
    "Reading",
    "Recipe",
    "Record",
    "Register",
    "RegisterRecipe",
    "Registry",
    "Reload",
    "Rest",
    "RoadProgress",
    "Roads",
    "Route",
    "RouteFacts",
    "RouteRule",
    "RouteloomError",
    "RouteloomWarning",
    "Ruin",
    "RuleData",
    "Rules",
    "Run",
    "Score",
    "Search",
    "SegmentRule",
    "Shipment",
    "Snapshot",
    "Solution",
    "Source",
    "Stop",
    "Stopping",
    "Struct",
    "Table",
    "Terms",
    "Unserved",
    "Usage",
    "Vehicle",
    "Verdict",
    "Visit",
    "Writer",
    "accept_quote",
    "adapt_fines",
    "adapt_penalty_weights",
    "add_route",
    "add_routes",
    "as_spec",
    "available_cores",
    "begin_quote",
    "below",
    "best_snapshot",
    "bind",
    "broken_rules",
    "build_plan",
    "cheapest_vehicle",
    "check",
    "check_writable",
    "clear",
    "clear_route",
    "clear_routes",
    "closed_form_of",
    "column",
    "columns",
    "commit",
    "compiled",
    "cost_change",
    "counted",
    "decode_text",
    "default_time_limit",
    "distance",
    "divide",
    "drop_until_feasible",
    "drop_until_valid",
    "figure",
    "figures",
    "find_writer",
    "fined_cost",
    "finish",
    "first_solution",
    "forget_best",
    "has_room",
    "head",
    "home",
    "hookimpl",
    "inlined",
    "insert",
    "insert_cheapest",
    "insertion_cost",
    "is_feasible",
    "is_freed",
    "is_routed",
    "is_spare",
    "is_stop",
    "is_touched",
    "is_valid",
    "keep_if_best",
    "kernel",
    "listed",
    "load",
    "load_recipe",
    "memory",
    "moments",
    "new_route_cost",
    "offer",
    "offer_beside",
    "offer_new_routes",
    "offer_route",
    "open_route",
    "parameter",
    "parameters",
    "parse_setting",
    "penalised_cost",
    "plan_from_dict",
    "plan_to_dict",
    "prepare",
    "price_itinerary",
    "price_route",
    "problem_from_dict",
    "problem_to_dict",
    "quoted_cost",
    "random_stop",
    "read",
    "read_described",
    "read_plan",
    "registry_with",
    "remove",
    "render",
    "required",
    "reunite",
    "reverse",
    "rollback",
    "route_cost",
    "route_faults",
    "route_fits",
    "route_is_feasible",
    "route_is_valid",
    "route_stops",
    "routes_from_dict",
    "schedule",
    "score",
    "set_fines",
    "set_penalty_weights",
    "set_route",
    "set_vehicle",
    "shuffle",
    "snapshot",
    "solve",
    "suggestion",
    "tail",
    "touched_count",
    "touched_route",
    "travel_time",
    "true_cost",
    "uniform",
    "unit",
    "unservable",
    "unserved_cost",
    "vehicle_change_cost",
    "warnings_of",
    "with_roads",
    "write",
    "write_atomically",
]

_check_calls_from_python(globals()[name] for name in __all__)
