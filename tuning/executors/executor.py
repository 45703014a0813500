"""What every executor does. None is given more runs than it has cores, so that each run has one to itself."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any, Self, TypeVar

from ..common import warn
from ..runs import Job, Outcome, execute

T = TypeVar("T")
POLL_SECONDS = 1.0


class Executor(ABC):
    """Makes up to `slots` runs at a time, and hands back each outcome with the tag that its job was started with."""

    slots: int

    def __init__(self) -> None:
        self.running: dict[Future[Outcome], tuple[Any, Job]] = {}
        self._warned: set[str] = set()

    @abstractmethod
    def submit(self, job: Job) -> Future[Outcome]: ...

    def outcome(self, future: Future[Outcome], job: Job) -> Outcome | None:
        """What came of a run that has ended; `None` to have it run again."""
        return future.result()

    def close(self) -> None:  # noqa: B027
        """End the runs that are still going, and release everything."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def has_room(self) -> bool:
        return len(self.running) < self.slots

    def start(self, tag: Any, job: Job) -> None:
        self.running[self.submit(job)] = tag, job

    def finished(self) -> list[tuple[Any, Outcome]]:
        """Wait a moment, and return the runs that have ended."""
        done, _ = wait(self.running, POLL_SECONDS, FIRST_COMPLETED)
        ended = []
        for future in [future for future in self.running if future in done]:
            tag, job = self.running.pop(future)
            if (outcome := self.outcome(future, job)) is None:
                self.start(tag, job)
                continue
            ended.append((tag, outcome))
            for message in outcome.warnings:
                self.warn_once(message)
        return ended

    def run_all(self, jobs: Iterable[tuple[T, Job]]) -> Iterator[tuple[T, Outcome]]:
        """Start the jobs in order, and yield each outcome as it comes."""
        waiting = iter(jobs)
        while True:
            while self.has_room and (following := next(waiting, None)):
                self.start(*following)
            if not self.running:
                return
            yield from self.finished()

    def warn_once(self, message: str) -> None:
        if message not in self._warned:
            self._warned.add(message)
            warn(message)


class InProcessExecutor(Executor):
    """One run at a time, for plugins that no other process can load."""

    slots = 1

    def __init__(self, plugins: tuple[object, ...]) -> None:
        super().__init__()
        self.plugins = plugins

    def submit(self, job: Job) -> Future[Outcome]:
        future: Future[Outcome] = Future()
        future.set_result(execute(job, self.plugins))
        return future
