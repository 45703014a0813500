"""All the days in one folder, and what is remembered from one day to the next."""

import re
import secrets
import shutil
import tempfile
import threading
from datetime import datetime
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

from attrs import evolve, frozen

from ...core import InputError
from ..limits import Refusal
from ..workspace import Workspace
from . import storage
from .day import RECORD, Day
from .state import Record, Setup

DAYS_IN_MEMORY = 4
REMEMBERED_PLACES = 20_000
_ID = re.compile("[0-9a-f]{12}")


@frozen
class Habits:
    """The last setup that was used, with the columns and places of earlier ones. `axes` are those of its depot."""

    setup: Setup = Setup()
    axes: tuple[str, ...] = ()


@frozen
class _Heading:
    name: str
    created: str


class Desk:
    """Without a folder, the days last as long as the server."""

    def __init__(self, workspace: Workspace, folder: Path | None) -> None:
        self.workspace, self.lasting = workspace, folder is not None
        self._scratch: tempfile.TemporaryDirectory[str] | None = None
        self._folder = folder
        self._lock = threading.RLock()
        # A day that a request or a search still holds must not be opened a second time.
        self._open: WeakValueDictionary[str, Day] = WeakValueDictionary()
        self._recent: list[Day] = []
        self._headings: dict[str, _Heading] = {}

    @property
    def folder(self) -> Path:
        with self._lock:
            if self._folder is None:
                self._scratch = tempfile.TemporaryDirectory(prefix="routeloom-days-", ignore_cleanup_errors=True)
                self._folder = Path(self._scratch.name)
            return self._folder

    def close(self) -> None:
        if self._scratch:
            self._scratch.cleanup()

    def days(self) -> list[dict[str, Any]]:
        """The newest first. A day that cannot be read is listed too, so that opening it tells why."""
        found = []
        for key in self._ids():
            try:
                if key not in self._headings:
                    self._headings[key] = storage.load(self.folder / key / RECORD, _Heading)
                heading = self._headings[key]
            except InputError:
                heading = _Heading(f"{key} (cannot be read)", "")
            found.append({"id": key, "name": heading.name, "created": heading.created})
        return sorted(found, key=lambda day: day["created"], reverse=True)

    def day(self, key: str) -> Day:
        if not _ID.fullmatch(key) or not (self.folder / key / RECORD).is_file():
            raise Refusal(404, f'there is no day "{key}". It was removed.')
        return self._hold(key)

    def add(self, name: str, files: dict[str, bytes]) -> Day:
        if len(self._ids()) >= (most := self.workspace.limits.days):
            raise Refusal(429, f"{most:,} days are kept already. Remove one first.")
        day = self._hold(secrets.token_hex(6))
        draft = Setup(files={file: day.blobs.put(data) for file, data in files.items()})
        day.save(Record(name=name, created=datetime.now().isoformat(timespec="milliseconds"), draft=draft))
        return day

    def remove(self, day: Day) -> None:
        with day.lock:
            if day.job:
                self.workspace.stop_job(day.job)
            shutil.rmtree(self.folder / day.id)

    def habits(self) -> Habits:
        path = self.folder / "habits.json"
        return storage.load(path, Habits) if path.exists() else Habits()

    def remember(self, setup: Setup, axes: tuple[str, ...], titles: set[str]) -> None:
        """`titles` are the columns of its files: for those, having no meaning of the user's is remembered too."""
        with self._lock:
            habits = self.habits()
            old = habits.setup
            columns = {title: meaning for title, meaning in old.columns.items() if title not in titles} | setup.columns
            places = dict([*(old.places | setup.places).items()][-REMEMBERED_PLACES:])
            # A file with its own depot or fleet says nothing about the usual ones.
            usual = setup if setup.depot else old
            kept = evolve(setup, files={}, columns=columns, places=places, depot=usual.depot, options=usual.options)
            kept = kept if setup.fleet else evolve(kept, fleet=old.fleet, service=old.service)
            storage.save(self.folder / "habits.json", Habits(kept, axes if setup.depot else habits.axes))

    def _ids(self) -> list[str]:
        return [path.parent.name for path in self.folder.glob(f"*/{RECORD}") if _ID.fullmatch(path.parent.name)]

    def _hold(self, key: str) -> Day:
        with self._lock:
            day = self._open.setdefault(key, Day(self.folder / key, self.workspace))
            self._recent = [day, *(other for other in self._recent if other is not day)][:DAYS_IN_MEMORY]
            return day
