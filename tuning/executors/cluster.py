"""Runs on a Dask cluster. Dask places them, and repeats those of a worker that dies."""

import os
import time
import uuid
import warnings
from collections import defaultdict
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from typing import Any

from attrs import frozen

from ...core import InputError, RouteloomError, hookimpl
from ..common import counted
from ..runs import Job, Outcome, execute
from .executor import POLL_SECONDS, Executor
from .needs import Needs, found_here

CONNECT_SECONDS = 10
FIRST_WORKER_SECONDS = 60

# On a worker: the clients whose needs it meets, and those that have asked for their runs to end.
_served: set[str] = set()
_stopped: set[str] = set()


class ClusterExecutor(Executor):
    def __init__(self, address: str, at_most: int | None, plugins: tuple[object, ...], needs: Needs) -> None:
        super().__init__()
        self.address, self.at_most, self.plugins, self.needs = address, at_most, plugins, needs
        self._token = uuid.uuid4().hex
        self._cores: dict[str, set[int]] = {}
        self._next_look = 0.0
        self.client = _connect(address)
        try:
            self._await_first_worker()
            self._look()
        except BaseException:
            self.client.close()
            raise
        self._executor = self.client.get_executor(pure=False)

    def _await_first_worker(self) -> None:
        if not self.client.nthreads():
            self.warn_once(f"the cluster has no worker; waiting for one. Start it with: dask worker {self.address}")
            try:
                self.client.wait_for_workers(1, timeout=FIRST_WORKER_SECONDS)
            except TimeoutError:
                raise InputError(f"{self.address}: no worker joined within {FIRST_WORKER_SECONDS} s.") from None

    def _look(self) -> None:
        """Examine the workers that are new, and count the runs that the cluster can hold."""
        try:
            threads: dict[str, int] = self.client.nthreads()
            new = [worker for worker in threads if worker not in self._cores]
            answers = self.client.run(_examine, self.needs, self.plugins, workers=new, on_error="return") if new else {}
        except (OSError, RuntimeError, AttributeError, CancelledError) as error:
            raise self._lost() from error
        faults = []
        for worker, answer in sorted(answers.items()):
            if isinstance(answer, OSError):
                continue  # It has just left.
            if isinstance(answer, BaseException):
                faults.append(f"the worker {worker} cannot run Routeloom {self.needs.release}: {answer!r}.")
            else:
                faults += answer[0]
                self._cores[worker] = set(answer[1])
        if faults:
            raise InputError(*faults)
        if not threads:
            self.warn_once("the cluster has lost all its workers; waiting for one.")
        room = self._room({worker: count for worker, count in threads.items() if worker in self._cores})
        self.slots = max(min(room, self.at_most or room), 1)
        self._next_look = time.monotonic() + 2 * POLL_SECONDS

    def _room(self, threads: dict[str, int]) -> int:
        hosts: dict[str, list[str]] = defaultdict(list)
        for worker in threads:
            hosts[worker.rpartition(":")[0]].append(worker)
        room = 0
        for host, workers in hosts.items():
            offered = sum(threads[worker] for worker in workers)
            cores = len({core for worker in workers for core in self._cores[worker]})
            if offered > cores:
                self.warn_once(
                    f"the workers at {host} have {offered} threads on {counted(cores, 'core')}, so runs there may"
                    " share a core. Start one worker per core, with --nthreads 1."
                )
            room += min(offered, cores)
        return room

    def submit(self, job: Job) -> Future[Outcome]:
        with warnings.catch_warnings():
            # Data that is scattered instead, as Dask advises, is lost with its worker.
            warnings.filterwarnings("ignore", "Sending large graph")
            try:
                future: Future[Outcome] = self._executor.submit(
                    _run, _Payload(job, self.needs, self.plugins, self._token)
                )
            except Exception as error:
                raise self._lost() from error
        return future

    def finished(self) -> list[tuple[Any, Outcome]]:
        if time.monotonic() >= self._next_look:
            self._look()
        return super().finished()

    def outcome(self, future: Future[Outcome], job: Job) -> Outcome:
        from distributed import KilledWorker

        try:
            return future.result()
        except KilledWorker:
            return Outcome(error="it killed several workers: a component crashes, or memory runs out.")
        except RouteloomError:
            raise
        except (CancelledError, OSError) as error:
            raise self._lost() from error
        except Exception as error:
            raise RouteloomError(
                f"{self.address}: the cluster could not take a run: {error!r}. The scheduler and every worker need"
                " the same Python, Dask and Routeloom as this machine."
            ) from error

    def _lost(self) -> RouteloomError:
        return RouteloomError(f"{self.address}: the connection to the scheduler was lost.")

    def stop_runs(self) -> None:
        """Have every run of this client end with its best plan so far. Dask cannot cancel a task that has begun."""
        if self.client.status == "running":
            with suppress(OSError, CancelledError):
                self.client.run(_stop, self._token, on_error="ignore", callback_timeout=CONNECT_SECONDS)

    def close(self) -> None:
        try:
            if self.running:
                self.stop_runs()
        finally:
            self.client.close()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('a cluster needs Dask, which comes with the extra "cluster" of Routeloom.') from None
    if not isinstance(address, str) or not address.strip():
        raise InputError(f"cluster: expected a scheduler's address, such as tcp://10.0.0.5:8786, got {address!r}.")
    connect: Any = Client
    try:
        return connect(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"{address}: no Dask scheduler answers there ({error}).") from None


@frozen
class _Payload:
    """One object, because Dask searches the lists and dicts among a task's arguments for other tasks."""

    job: Job
    needs: Needs
    plugins: tuple[object, ...]
    token: str

    @hookimpl
    def routeloom_should_stop(self) -> bool:
        return self.token in _stopped


def _examine(needs: Needs, plugins: tuple[object, ...], dask_worker: Any) -> tuple[list[str], list[int]]:
    """What this worker lacks, and the cores that it may use."""
    cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else range(os.cpu_count() or 1)
    return _faults(needs, plugins, dask_worker), list(cores)


def _faults(needs: Needs, plugins: tuple[object, ...], worker: Any) -> list[str]:
    name = worker.address if worker.name == worker.address else f"{worker.name} ({worker.address})"
    return [f"the worker {name} {fault}." for fault in needs.unmet(plugins)]


def _run(payload: _Payload) -> Outcome:
    from distributed import get_worker

    # A worker may join, and be handed a run, between two looks. What it lacks must not count against the recipe.
    if payload.token not in _served and (faults := _faults(payload.needs, payload.plugins, get_worker())):
        raise InputError(*faults)
    _served.add(payload.token)
    return execute(payload.job, (*found_here(payload.plugins), payload))


def _stop(token: str) -> None:
    _stopped.add(token)
