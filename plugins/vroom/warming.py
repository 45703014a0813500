"""Made-up requests that between them run all the code that a real one can."""

import warnings
from typing import Any

import numpy as np

from ...core import RouteloomWarning, solve
from .parsing import parse
from .reply import Json
from .translation import search_problem


def warm_up(threads: int) -> None:
    """Compiled code is loaded by feature and by phase of the search, so the requests differ in both."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RouteloomWarning)
        for tasks, rich, iterations in ((8, False, 50_000), (8, True, 50_000), (240, False, 3000), (240, True, 300)):
            problem = search_problem(parse(_request(tasks, rich=rich)))
            for count in {1, threads}:
                solve(problem, iterations=iterations, threads=count)


def _request(tasks: int, *, rich: bool) -> Json:
    points = np.random.default_rng(0).uniform(0, 1000, (tasks + 1, 2))
    matrix = np.linalg.norm(points[:, None] - points, axis=2).astype(int).tolist()
    vehicle: dict[str, Any] = {"start_index": 0, "capacity": [8, 8] if rich else [8]}
    jobs = [{"id": row, "location_index": row, "delivery": [1, 1] if rich else [1]} for row in range(1, tasks + 1)]
    request: Json = {"jobs": jobs, "matrices": {"car": {"durations": matrix, "distances": matrix}}}
    if rich:
        vehicle |= {"max_tasks": 9, "max_travel_time": 9000, "max_distance": 9000, "time_window": [0, 20_000]}
        vehicle |= {
            "breaks": [{"id": 1, "service": 60, "max_load": [7, 7]}],
            "costs": {"per_task_hour": 1, "per_km": 1},
        }
        jobs[0] |= {"time_windows": [[0, 2000], [3000, 4000]], "pickup": [1, 1], "priority": 1}
        jobs[1] |= {"skills": [1]}
        jobs[2] |= {"location_index": 4, "setup": 60}
        request["shipments"] = [{"pickup": jobs.pop(), "delivery": jobs.pop(), "amount": [1, 1]}]
    fleet = [vehicle | {"id": number} | ({"end_index": 0} if number % 2 else {}) for number in range(tasks // 8 + 2)]
    return request | {"vehicles": fleet}
