"""Runs on this machine, each in a process of its own, where neither a crash nor compiling touches another run."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from types import ModuleType

from ..runs import Job, Outcome, execute
from .executor import Executor


class LocalExecutor(Executor):
    """A pool per core: a death breaks a whole pool, and so only then is it known which run was the cause."""

    def __init__(self, slots: int, plugins: tuple[object, ...]) -> None:
        super().__init__()
        self.slots, self.plugins = slots, plugins
        self._context = multiprocessing.get_context("spawn")
        self._parent_pipe, self._held_end = self._context.Pipe(duplex=False)
        self._idle: list[ProcessPoolExecutor] = []
        self._busy: dict[Future[Outcome], ProcessPoolExecutor] = {}
        self._crashed_once: list[Job] = []

    def submit(self, job: Job) -> Future[Outcome]:
        while True:
            pool = (
                self._idle.pop() if self._idle else ProcessPoolExecutor(1, self._context, _begin, (self._parent_pipe,))
            )
            # An idle process may have been killed.
            with suppress(BrokenProcessPool), _spawning():
                future = pool.submit(execute, job, self.plugins)
                self._busy[future] = pool
                return future

    def outcome(self, future: Future[Outcome], job: Job) -> Outcome | None:
        pool = self._busy.pop(future)
        if not isinstance(future.exception(), BrokenProcessPool):
            self._idle.append(pool)
            return future.result()
        pool.shutdown()
        if any(job is crashed for crashed in self._crashed_once):
            return Outcome(error="its process died twice: a component crashes, or memory runs out.")
        self._crashed_once.append(job)
        return None

    def close(self) -> None:
        self._held_end.close()
        for pool in (*self._idle, *self._busy.values()):
            pool.shutdown(cancel_futures=True)
        self._parent_pipe.close()


def _begin(parent_pipe: Connection) -> None:
    """Leave Ctrl-C to the parent, and exit as soon as its end of the pipe closes, even if it was killed."""

    def watch() -> None:
        with suppress(EOFError, OSError):
            parent_pipe.recv()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _spawning() -> Iterator[None]:
    """A process started in here does not run the caller's script again, and is deaf to Ctrl-C from its first moment."""
    main, can_mask = sys.modules["__main__"], hasattr(signal, "pthread_sigmask")
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT}) if can_mask else set()
    try:
        sys.modules["__main__"] = ModuleType("__main__")
        yield
    finally:
        sys.modules["__main__"] = main
        if can_mask:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
