"""Warm worker processes. A request that crashes or overruns costs its own worker, which is replaced, and no more."""

import asyncio
import json
import logging
import sys
from asyncio.subprocess import PIPE, Process
from collections.abc import Coroutine
from contextlib import suppress
from typing import Any

from ..core import Responder, RouteloomError, as_spec
from .worker import HEADER

# How long a worker may go on for a client that has left, and the pause before another try at starting one.
GRACE_SECONDS, RETRY_SECONDS = 2.0, 5.0
_BROKEN = asyncio.IncompleteReadError, OSError
_log = logging.getLogger(__name__)


class Unanswered(Exception):
    """A request that no worker answered: an HTTP status, and why."""

    def __init__(self, status: int, message: str) -> None:
        super().__init__(message)
        self.status = status


class Pool:
    def __init__(self, responder: Responder, size: int, seconds: float) -> None:
        self._spec, self._size, self._seconds = json.dumps(as_spec(responder)).encode(), size, seconds
        self._processes: set[Process] = set()
        self._warm: set[Process] = set()
        # `None` tells those who wait that the server is stopping.
        self._idle: asyncio.Queue[Process | None] = asyncio.Queue()
        self._chores: set[asyncio.Task[Any]] = set()
        self._stopping = False

    @property
    def is_healthy(self) -> bool:
        return bool(self._warm) and not self._stopping

    async def start(self) -> None:
        """The first worker goes alone, since it may have to fill the cache of compiled code."""
        try:
            await self._add()
            await asyncio.gather(*(self._add() for _ in range(self._size - 1)))
        except _BROKEN:
            raise RouteloomError("a worker ended while it was warming up.") from None

    async def _add(self) -> None:
        # In a session of its own, the terminal's Ctrl-C does not reach it.
        command = sys.executable, "-P", "-m", f"{__package__}.worker"
        process = await asyncio.create_subprocess_exec(*command, stdin=PIPE, stdout=PIPE, start_new_session=True)
        self._processes.add(process)
        try:
            await _exchange(process, self._spec)
        except _BROKEN:
            self._processes.discard(process)
            raise
        self._warm.add(process)
        self._idle.put_nowait(process)
        self._in_background(self._replace_when_gone(process))

    async def _replace_when_gone(self, process: Process) -> None:
        status = await process.wait()
        self._processes.discard(process)
        self._warm.discard(process)
        while not self._stopping:
            _log.warning("A worker ended with status %s. Starting another.", status)
            with suppress(*_BROKEN):
                return await self._add()
            await asyncio.sleep(RETRY_SECONDS)

    def _in_background(self, work: Coroutine[Any, Any, Any]) -> asyncio.Task[Any]:
        self._chores.add(task := asyncio.create_task(work))
        task.add_done_callback(self._chores.discard)
        return task

    async def ask(self, request: bytes) -> tuple[int, bytes]:
        """The reply's code and body. Cancelling this frees the worker."""
        process = await self._take()
        job = self._in_background(self._work(process, request))
        try:
            outcome: tuple[int, bytes] | Unanswered = await asyncio.shield(job)
        except asyncio.CancelledError:
            asyncio.get_running_loop().call_later(GRACE_SECONDS, lambda: None if job.done() else _kill(process))
            raise
        if isinstance(outcome, Unanswered):
            raise outcome
        return outcome

    async def _take(self) -> Process:
        with suppress(TimeoutError):
            async with asyncio.timeout(self._seconds):
                while (process := await self._idle.get()) is not None and not self._stopping:
                    if process.returncode is None:
                        return process
            self._idle.put_nowait(None)
            raise Unanswered(503, "the server is stopping.")
        raise Unanswered(503, f"no worker came free in {self._seconds:g} s. Try again later.")

    async def _work(self, process: Process, request: bytes) -> tuple[int, bytes] | Unanswered:
        try:
            async with asyncio.timeout(self._seconds):
                outcome = await _exchange(process, request)
        except _BROKEN as error:
            _kill(process)
            overran = f"the request took longer than the limit of {self._seconds:g} s."
            return Unanswered(500, overran if isinstance(error, TimeoutError) else "Internal error")
        self._idle.put_nowait(process)
        return outcome

    def drain(self) -> None:
        """Refuse those who wait. Searches under way soon end, and answer with their best plan so far."""
        self._stopping = True
        self._idle.put_nowait(None)
        asyncio.get_running_loop().call_later(GRACE_SECONDS, self._interrupt)

    def _interrupt(self) -> None:
        for process in self._processes:
            with suppress(ProcessLookupError):
                process.terminate()

    async def close(self) -> None:
        self._stopping = True
        for task in self._chores:
            task.cancel()
        for process in (processes := list(self._processes)):
            _kill(process)
        await asyncio.gather(*(process.wait() for process in processes))


def _kill(process: Process) -> None:
    with suppress(ProcessLookupError):
        process.kill()


async def _exchange(process: Process, message: bytes) -> tuple[int, bytes]:
    assert process.stdin is not None
    assert process.stdout is not None
    process.stdin.write(HEADER.pack(0, len(message)) + message)
    await process.stdin.drain()
    code, size = HEADER.unpack(await process.stdout.readexactly(HEADER.size))
    return code, await process.stdout.readexactly(size)
