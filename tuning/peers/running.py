"""Running a peer where it can neither hang nor crash the caller, and judging its plan by Routeloom's rules."""

import pickle
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from attrs import evolve, frozen

from ...core import Problem, check
from .roster import installed_peer
from .scaled import Answer, Task, UnsupportedError

# A peer is ended after twice its time and this much more, for building its model and its first plan.
GRACE_SECONDS = 20.0
# Peers, and many published plans, round times to 0.001, and may miss a limit by the sum of those errors.
ROUNDING_SLACK = 0.05


@frozen(kw_only=True)
class PeerRun:
    """`cost` and `missing` are Routeloom's own reckoning. With an `error` there is no valid plan."""

    cost: float = 0.0
    missing: int = 0
    routes: int = 0
    seconds: float = 0.0
    cpu_seconds: float = 0.0
    iterations: int = 0
    curve: Sequence[tuple[float, float]] = ()
    error: str | None = None
    # The limit that the plan misses by no more than rounding explains.
    excused: str | None = None


def run_peer(name: str, task: Task, plugins: tuple[object, ...] = ()) -> PeerRun:
    """Raises `UnsupportedError` if the peer cannot take the problem."""
    title, deadline = installed_peer(name).title, 2 * task.seconds + GRACE_SECONDS
    with tempfile.TemporaryDirectory() as folder:
        question, reply = Path(folder, "task"), Path(folder, "answer")
        question.write_bytes(pickle.dumps((name, task, deadline)))
        command = [sys.executable, "-P", "-m", f"{__package__}.child", str(question), str(reply)]
        ended = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
        if not reply.exists():
            if "Timeout (" in ended.stderr:
                return PeerRun(seconds=deadline, error=f"{title} hung, and was ended after {deadline:g} s.")
            last_words = ended.stderr.strip().rpartition("\n")[2]
            return PeerRun(error=f"{title} crashed with exit code {ended.returncode}. {last_words}".strip())
        answer, seconds, cpu_seconds = pickle.loads(reply.read_bytes())
    if isinstance(answer, UnsupportedError):
        raise UnsupportedError(f"{title} {answer}")
    run = PeerRun(seconds=seconds, cpu_seconds=cpu_seconds)
    if isinstance(answer, str):
        return evolve(run, error=f"{title} failed: {answer}")
    return judged(run, title, task.problem, answer, plugins)


def judged(run: PeerRun, title: str, problem: Problem, answer: Answer, plugins: tuple[object, ...] = ()) -> PeerRun:
    """The run with what `check` finds of the answer."""
    run = evolve(run, iterations=answer.iterations)
    if answer.routes is None:
        return evolve(run, error=f"{title} found no feasible plan.")
    verdict = check(problem, answer.routes, plugins)
    if verdict.broken and not nearly_valid(problem, answer.routes, plugins):
        return evolve(run, error=f"{title}'s plan is not valid: {verdict.broken[0]}.")
    found: dict[str, Any] = {"cost": verdict.cost, "missing": verdict.missing, "routes": len(answer.routes)}
    return evolve(run, **found, curve=tuple(answer.curve), excused=next(iter(verdict.broken), None))


def nearly_valid(problem: Problem, routes: Any, plugins: Iterable[object] = ()) -> bool:
    """Whether the routes break nothing once each limit of time or distance is eased by `ROUNDING_SLACK`."""

    def eased(window: Any) -> Any:
        return window[0], longer(window[1])

    def longer(limit: Any) -> Any:
        return None if limit is None else limit + ROUNDING_SLACK

    relaxed: Problem = evolve(
        problem,
        depots=tuple(evolve(depot, window=eased(depot.window)) for depot in problem.depots),
        stops=tuple(evolve(stop, window=eased(stop.window)) for stop in problem.stops),
        vehicles=tuple(
            evolve(v, shift=eased(v.shift), max_duration=longer(v.max_duration), max_distance=longer(v.max_distance))
            for v in problem.vehicles
        ),
    )
    return not check(relaxed, routes, plugins).broken
