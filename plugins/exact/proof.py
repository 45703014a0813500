"""One period being solved in the background."""

import pickle
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from ...core import Itinerary, PluginError, Rules, build_plan, route_faults
from .formulation import Formulation

WORKER = Path(__file__).with_name("worker.py")


class Proof:
    """The best routes found for the stops at `positions`, and a bound on the cost of any that serve as many.

    Call `advance` until `done`, and `close` in any case.
    """

    def __init__(
        self, rules: Rules, positions: Sequence[int], start: Sequence[Itinerary] = (), seed: int = 1, gap: float = 0.0
    ) -> None:
        self.rules = rules
        self.best: list[Itinerary] = []
        self._stops = [rules.problem.stops[position] for position in positions]
        self.score = self._score([])
        self.bound: float | None = None
        self.most_served: int | None = None
        self.done = False
        self._reports: SimpleQueue[tuple[str, Any]] = SimpleQueue()
        # -P keeps the worker's folder off its import path.
        command = [sys.executable, "-P", str(WORKER)]
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
        settings = {"seed": seed, "gap": gap}
        threading.Thread(target=self._converse, args=(positions, start, settings), daemon=True).start()

    def _converse(self, positions: Sequence[int], start: Sequence[Itinerary], settings: dict[str, Any]) -> None:
        jobs, reports = self._process.stdin, self._process.stdout
        assert jobs is not None
        assert reports is not None
        try:
            formulation = Formulation(self.rules, positions)
            job = {
                **formulation.program.arrays(),
                **settings,
                "required": formulation.required,
                "start": formulation.choices(start),
            }
            jobs.write(pickle.dumps(job))
            jobs.flush()
            kind = ""
            while kind not in ("done", "failed"):
                kind, value = pickle.load(reports)
                self._reports.put((kind, formulation.itineraries(value) if kind == "solution" else value))
        except (EOFError, OSError, pickle.UnpicklingError):
            self._reports.put(("failed", "the solver's process ended early, perhaps for lack of memory"))
        except Exception as error:
            self._reports.put(("failed", repr(error)))
        finally:
            reports.close()
            with suppress(OSError):
                jobs.close()

    def advance(self, seconds: float) -> bool:
        """Wait at most so long for reports, and take them up to the first that improves `best`, if any does."""
        before = self.score
        with suppress(Empty):
            self._take(*self._reports.get(timeout=seconds))
            while not self.done and self.score == before:
                self._take(*self._reports.get_nowait())
        return self.score < before

    def _take(self, kind: str, value: Any) -> None:
        if kind == "solution":
            if (score := self._score(value)) < self.score and not any(route_faults(self.rules, r) for r in value):
                self.best, self.score = value, score
        elif kind == "bound":
            self.bound = max(0.0, float(value))
        elif kind == "most":
            self.most_served = value
        else:
            self.close()
            if kind == "failed":
                raise PluginError(f"exact failed: {value}.")

    def _score(self, routes: Sequence[Itinerary]) -> tuple[int, float]:
        """The required stops left out and the cost, by the rules rather than by the program."""
        visited = {name for route in routes for name in route.stops}
        skip_costs = [stop.skip_cost for stop in self._stops if stop.id not in visited]
        driving = sum(route.cost for route in build_plan(self.rules, routes, explain=False).routes)
        return skip_costs.count(None), driving + sum(cost or 0.0 for cost in skip_costs)

    def verdict(self, missing: int, cost: float) -> dict[str, Any]:
        """What is known of a valid solution with this score: whether it is `optimal`, and perhaps a `bound`."""
        if self.bound is None or self.most_served is None:
            return {"optimal": False}
        served, slack = sum(stop.skip_cost is None for stop in self._stops) - missing, 1e-4 + 1e-7 * cost
        if (-served, cost + slack) < (-self.most_served, self.bound):
            # It beats the proof, by using the rules' tolerance, which the program does not have.
            return {"optimal": False}
        optimal = served == self.most_served and cost <= self.bound + slack
        return {"optimal": optimal, "bound": min(self.bound, cost) if optimal else self.bound}

    def close(self) -> None:
        self.done = True
        self._process.kill()
        self._process.wait()
