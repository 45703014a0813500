"""One day's work: its states, its files, and the search that may be running on it."""

import threading
from pathlib import Path

from attrs import evolve

from ...core import Problem, read, render
from ..limits import Refusal
from ..notices import collecting
from ..runs import Job
from ..workspace import Workspace
from . import storage
from .state import Record, State

RECORD = "day.json"
PROBLEMS_IN_MEMORY = 3


class Day:
    """Hold `lock` from reading a state until its successor is saved. A change is on disk before anyone sees it."""

    def __init__(self, folder: Path, workspace: Workspace) -> None:
        self.id, self.workspace, self.blobs = folder.name, workspace, storage.Blobs(folder)
        self.lock = threading.RLock()
        self.job: Job | None = None
        self._path = folder / RECORD
        self._record: Record | None = None
        self._stamp = (0, 0)
        self._problems: dict[str, Problem] = {}

    @property
    def record(self) -> Record:
        """Read again if the file has changed, as it does when a second server shares the folder."""
        stamp = self._stamp_on_disk()
        if self._record is None or stamp != self._stamp:
            self._record, self._stamp = storage.load(self._path, Record), stamp
        return self._record

    @property
    def state(self) -> State:
        if not (record := self.record).states:
            raise Refusal(409, "the day's orders have not been read yet. Finish its setup first.")
        return record.states[record.cursor]

    @property
    def busy(self) -> bool:
        return self.job is not None and self.job.active

    def save(self, record: Record) -> None:
        record = evolve(record, revision=record.revision + 1)
        storage.save(self._path, record)
        self._record, self._stamp = record, self._stamp_on_disk()
        setups = [state.setup for state in record.states] + ([record.draft] if record.draft else [])
        uploads = {digest for setup in setups for digest in setup.files.values()}
        self.blobs.keep_only(uploads | {state.problem for state in record.states})

    def advance(self, state: State, record: Record | None = None) -> None:
        """Make this the present state. What was undone can then no longer be redone."""
        record = record or self.record
        states = (*record.states[: record.cursor + 1], state)[-self.workspace.limits.undo_steps - 1 :]
        self.save(evolve(record, states=states, cursor=len(states) - 1))

    def step(self, by: int) -> None:
        record = self.record
        if not 0 <= record.cursor + by < len(record.states):
            raise Refusal(409, f"there is nothing to {'undo' if by < 0 else 'redo'}.")
        self.save(evolve(record, cursor=record.cursor + by))

    def keep(self, problem: Problem) -> str:
        """Store a problem, matrices and all, so that the day opens the same without its map or its reader."""
        digest = self.blobs.put(render(problem, ".json", self.workspace.registry.plugins))
        self._hold(digest, problem)
        return digest

    def problem(self, state: State) -> Problem:
        if (problem := self._problems.get(state.problem)) is None:
            with collecting([]):
                problem = read(self.blobs.get(state.problem), name="day.json", plugins=self.workspace.registry.plugins)
            roads = [self.workspace.roads] if state.on_map and self.workspace.roads else []
            self._hold(state.problem, problem := evolve(problem, roads=roads))
        return problem

    def _hold(self, digest: str, problem: Problem) -> None:
        self._problems = dict([*self._problems.items(), (digest, problem)][-PROBLEMS_IN_MEMORY:])

    def _stamp_on_disk(self) -> tuple[int, int]:
        try:
            status = self._path.stat()
        except OSError:
            raise Refusal(404, f'there is no day "{self.id}". It was removed.') from None
        return status.st_mtime_ns, status.st_ino
