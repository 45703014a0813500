"""Working solutions of problems given as JSON documents."""

import warnings

import numpy as np

from routeloom.core import Rules, problem_from_dict, registry_with, route_stops
from routeloom.core.evaluator.creating import new_solution
from routeloom.core.model.build import build_model


def rules_and_model(document):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        rules = Rules(problem_from_dict(document), registry_with())
    return rules, build_model(rules, range(len(document["stops"])))


def solution_of(document, seed=1):
    return new_solution(rules_and_model(document)[1], seed)


def stops_of(solution, route):
    stops = np.zeros(solution.model.stop_count, np.int64)
    return stops[: route_stops(solution, route, stops)]


def routes_of(solution):
    return solution.route_ids[: solution.route_count].tolist()


def pool_of(solution):
    return sorted(solution.pool[: solution.pool_size].tolist())
