"""The problems and runs that the server holds in memory, and the thread that works through the runs."""

import secrets
import threading
import traceback
from collections.abc import Sequence
from itertools import count

from .. import core
from ..core import AddressDoubt, InputError, PluginError, Problem, Registry, Roads, RouteloomError
from .drawing import Drawing
from .limits import Limits, Refusal
from .notices import collecting
from .runs import Job, KeptProblem, Watcher


class Workspace:
    """Runs take turns, so that each has the cores to itself and their figures can be compared."""

    def __init__(self, registry: Registry, drawing: Drawing, limits: Limits, roads: Roads | None = None) -> None:
        self.registry, self.drawing, self.limits, self.roads = registry, drawing, limits, roads
        self._problems: dict[str, KeptProblem] = {}
        self._jobs: dict[str, Job] = {}
        self._errands: list[Job] = []
        self._numbers = count(1)
        self._lock = threading.RLock()
        self._worker: threading.Thread | None = None

    def problems(self) -> list[KeptProblem]:
        with self._lock:
            return list(self._problems.values())

    def jobs(self) -> list[Job]:
        with self._lock:
            return list(self._jobs.values())

    def problem(self, key: str) -> KeptProblem:
        if (kept := self._problems.get(key)) is None:
            raise Refusal(404, f'there is no problem "{key}". It was removed, or the server was restarted.')
        return kept

    def job(self, key: str) -> Job:
        if (job := self._jobs.get(key)) is None:
            raise Refusal(404, f'there is no run "{key}". It was removed, or the server was restarted.')
        return job

    def add_problem(
        self, problem: Problem, origin: str, warnings: Sequence[str] = (), doubts: Sequence[AddressDoubt] = ()
    ) -> KeptProblem:
        """When full, this makes room by dropping the oldest problem that has no runs."""
        limits = self.limits
        if len(problem.stops) > limits.stops:
            raise Refusal(413, f"the problem has {len(problem.stops):,} stops; this server takes {limits.stops:,}.")
        with self._lock:
            if len(self._problems) >= limits.problems:
                used = {job.problem.id for job in self._jobs.values()}
                if (idle := next((key for key in self._problems if key not in used), None)) is None:
                    raise Refusal(429, f"{limits.problems} problems with runs are kept already. Remove one first.")
                del self._problems[idle]
            kept = KeptProblem(secrets.token_hex(6), problem, origin, tuple(warnings), tuple(doubts))
            self._problems[kept.id] = kept
            return kept

    def remove_problem(self, key: str) -> None:
        with self._lock:
            kept = self.problem(key)
            for job in self.jobs():
                if job.problem is kept:
                    self.remove_job(job.id)
            del self._problems[key]

    def add_job(self, job: Job) -> None:
        limits = self.limits
        with self._lock:
            self.problem(job.problem.id)
            if len(self._jobs) >= limits.runs:
                raise Refusal(429, f"{limits.runs} runs are kept already. Remove one first.")
            if job.active and len(self._queued()) >= limits.waiting_runs:
                raise Refusal(429, f"{limits.waiting_runs} runs are waiting already. Wait for one, or stop one.")
            job.id, job.number = secrets.token_hex(6), next(self._numbers)
            self._jobs[job.id] = job
            self._wake()

    def add_errand(self, job: Job) -> None:
        """Queue a job that takes its turn before the waiting runs, but is not kept among them."""
        with self._lock:
            self._errands = [errand for errand in self._errands if errand.active]
            if len(self._errands) >= self.limits.waiting_runs:
                raise Refusal(429, f"{len(self._errands)} days are being planned already. Wait for one, or stop one.")
            self._errands.append(job)
            self._wake()

    def _wake(self) -> None:
        if self._worker is None:
            self._worker = threading.Thread(target=self._work, name="routeloom runs", daemon=True)
            self._worker.start()

    def stop_job(self, job: Job) -> None:
        with self._lock:
            if job.active:
                job.stop_asked = True
            if job.state == "queued":
                job.state = "stopped"

    def remove_job(self, key: str) -> None:
        with self._lock:
            self.stop_job(self.job(key))
            del self._jobs[key]

    def close(self) -> None:
        with self._lock:
            worker = self._worker
            for job in (*self._errands, *self.jobs()):
                self.stop_job(job)
        if worker:
            worker.join(timeout=3)

    def _queued(self) -> list[Job]:
        return [job for job in (*self._errands, *self._jobs.values()) if job.state == "queued"]

    def _work(self) -> None:
        while True:
            with self._lock:
                if not (queued := self._queued()):
                    self._worker = None
                    return
                job = queued[0]
                job.state = "running"
            try:
                self._solve(job)
            except RouteloomError as error:
                job.faults = error.faults if isinstance(error, InputError) else (str(error),)
            except Refusal as refusal:
                job.faults = refusal.faults
            except MemoryError:
                job.faults = ("there is not enough memory for this problem.",)
            except (Exception, SystemExit) as error:
                traceback.print_exc()
                job.faults = (f"a bug in Routeloom or in a plugin ended the run: {error!r}",)
            job.state = "failed" if job.faults else "stopped" if job.stop_asked else "finished"

    def _solve(self, job: Job) -> None:
        plugins = (*self.registry.plugins, Watcher(job, self.drawing, self.limits.run_seconds))
        if errand := job.errand:
            with collecting(job.warnings):
                return errand(plugins)
        options = dict(job.options)
        options["iterations"] = options.pop("iteration_limit")
        start, job.start = job.start, None
        try:
            with collecting(job.warnings):
                plan = core.solve(job.problem.problem, job.recipe or "default", start=start, plugins=plugins, **options)
        except PluginError as error:
            if error.plan is not None:
                job.conclude(error.plan, self.drawing)
            raise
        job.conclude(plan, self.drawing)
