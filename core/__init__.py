"""The kernel. The names below are the ones that plugins may use."""

from .component import Component, Parameter, as_spec, memory, parameter, parameters
from .errors import InputError, PluginError, RouteloomError, RouteloomWarning, suggestion
from .hooks import Register, RegisterRecipe, hookimpl
from .native import *
from .plan import Costs, Improvement, Itinerary, Package, Plan, Route, Run, Unserved, Visit
from .pricing import Metric, Penalty, RouteFacts, RouteRule
from .problem import TOLERANCE, Depot, Place, Problem, Product, Profile, Stop, Vehicle
from .registry import Registry, registry_with
