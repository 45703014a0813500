"""A run as the server knows it, and the observer that keeps it up to date."""

import math
import time
from collections.abc import Callable, Mapping
from typing import Any, Literal

from attrs import asdict, define, field, frozen

from ..core import AddressDoubt, Plan, Problem, Progress, Recipe, hookimpl
from .drawing import Drawing, encoded

State = Literal["queued", "compiling", "running", "finished", "stopped", "failed"]
# The share of the search's time that may go into pictures of its best plan.
PICTURE_SHARE = 0.01
CURVE_POINTS = 400


@frozen
class KeptProblem:
    id: str
    problem: Problem
    origin: str
    warnings: tuple[str, ...]
    doubts: tuple[AddressDoubt, ...] = ()

    def summary(self) -> dict[str, Any]:
        counts = [vehicle.count for vehicle in self.problem.vehicles]
        limited = [count for count in counts if isinstance(count, int)]
        return {
            "id": self.id,
            "name": self.problem.name or "unnamed",
            "origin": self.origin,
            "stops": len(self.problem.stops),
            "depots": len(self.problem.depots),
            "vehicles": sum(limited) if limited == counts else "unlimited",
            "warnings": self.warnings,
            "doubts": list(map(asdict, self.doubts)),
        }


@define(kw_only=True, eq=False)
class Job:
    """The search's thread writes its progress; requests only read it, and ask it to stop."""

    id: str = ""
    number: int = 0
    label: str
    problem: KeptProblem
    recipe: Recipe | None = None
    options: Mapping[str, Any] = field(factory=dict)
    start: Plan | None = None
    # Given the plugins, the watcher among them, this does the work in place of one plain search.
    errand: Callable[[tuple[object, ...]], None] | None = None
    state: State = "queued"
    stop_asked: bool = False
    plan: Plan | None = None
    progress: Mapping[str, Any] = field(
        factory=lambda: {"seconds": 0.0, "iterations": 0, "fraction": 0.0, "cost": None, "missing": None}
    )
    curve: list[tuple[float, float, int]] = field(factory=list)
    # The best plan as a scene in JSON, and a number that changes with it.
    picture: tuple[int, bytes] = (0, b"null")
    picture_wanted: bool = False
    faults: tuple[str, ...] = ()
    warnings: list[str] = field(factory=list)

    @property
    def active(self) -> bool:
        return self.state in ("queued", "compiling", "running")

    def summary(self) -> dict[str, Any]:
        plan = self.plan
        return {
            "id": self.id,
            "number": self.number,
            "label": self.label,
            "problem": self.problem.id,
            "state": self.state,
            "stop_asked": self.stop_asked,
            **self.options,
            **self.progress,
            "status": plan.status if plan else None,
            "routes": len(plan.routes) if plan else None,
            "faults": self.faults,
            "warnings": list(self.warnings),
        }

    def show(self, scene: dict[str, Any]) -> None:
        self.picture = self.picture[0] + 1, encoded(scene)

    def conclude(self, plan: Plan, drawing: Drawing) -> None:
        scene = drawing.scene(plan)
        self.show(scene)
        missing = sum(item["required"] for item in scene["unserved"])
        effort = {"seconds": plan.run.seconds, "iterations": plan.run.iterations} if plan.run else {}
        self.progress = {**self.progress, **effort, "fraction": 1.0, "cost": plan.cost, "missing": missing}
        self.curve = scene["curve"] or self.curve
        self.plan = plan


class Watcher:
    """Observes one search."""

    def __init__(self, job: Job, drawing: Drawing, longest: float) -> None:
        self.job, self.drawing, self.longest = job, drawing, longest
        self.pictured: tuple[float, int] | None = None
        self.next_picture = 0.0
        self.last_effort = 0.0

    @hookimpl
    def routeloom_compiling(self) -> None:
        self.job.state = "compiling"

    @hookimpl
    def routeloom_should_stop(self) -> bool | None:
        return self.job.stop_asked or None

    @hookimpl
    def routeloom_search_progress(self, progress: Progress) -> None:
        job = self.job
        job.state = "running"
        # JSON has no infinity.
        cost = progress.cost if progress.cost is not None and math.isfinite(progress.cost) else None
        job.progress = {name: getattr(progress, name) for name in job.progress} | {"cost": cost}
        if progress.seconds > self.longest:
            job.stop_asked = True
        if cost is None:
            return
        best = cost, progress.missing
        if not job.curve or job.curve[-1][1:] != best:
            kept = job.curve if len(job.curve) < CURVE_POINTS else job.curve[::2]
            job.curve = [*kept, (progress.seconds, *best)]
        now = time.monotonic()
        if job.picture_wanted and best != self.pictured and now >= self.next_picture:
            job.picture_wanted = False
            job.show(self.drawing.scene(progress.plan()))
            effort = time.monotonic() - now
            # One slow picture, such as the first, should not freeze the map.
            self.next_picture = now + min(effort, self.last_effort) / PICTURE_SHARE
            self.pictured, self.last_effort = best, effort
