"""A campaign's finished runs on disk: a line of JSON each, appended as they end."""

import json
import os
from pathlib import Path
from typing import Any

from ...core import InputError, RouteloomError
from ..common import check_format, warn
from ..runs import Outcome

FORMAT = 1
KIND = "routeloom bench"
_KEPT = ("cost", "missing", "seconds", "iterations", "routes", "curve")
# Older records lack these.
_EXTRAS = ("notes", "machine")


class Journal:
    """Outcomes by the digest of all that went into the run. Without a path, it keeps nothing."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self.outcomes: dict[str, Outcome] = {}
        if path is None:
            return
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("ab+") as file:
                file.seek(0)
                content = file.read()
                if content:
                    self._load(content)
                if not content.endswith(b"\n"):
                    # After a line that a crash cut off, the next must begin afresh.
                    file.write(b"\n" if content else _line({"format": FORMAT, "kind": KIND}))
        except OSError as error:
            raise InputError(f"{path}: cannot hold the runs: {error.strerror}.") from None
        except InputError as error:
            raise error.at(str(path)) from None

    def _load(self, content: bytes) -> None:
        first, *lines = content.splitlines()
        try:
            header = json.loads(first)
        except ValueError:
            header = None
        if not isinstance(header, dict) or header.get("kind") != KIND:
            raise InputError("this is not the record of a benchmark. Choose another folder.")
        check_format(header.get("format"), FORMAT, "benchmark")
        damaged = 0
        for line in filter(bytes.strip, lines):
            try:
                record = json.loads(line)
                record["curve"] = tuple(map(tuple, record["curve"]))
                extras: dict[str, Any] = {part: dict(record.get(part, {})) for part in _EXTRAS}
                self.outcomes[record["key"]] = Outcome(**{part: record[part] for part in _KEPT}, **extras)
            except (ValueError, KeyError, TypeError):
                damaged += 1
        if damaged:
            warn(f"{self.path}: {damaged} of its lines are cut off or damaged. Their runs are made again if needed.")

    def add(self, key: str, outcome: Outcome, **labels: Any) -> None:
        """Keep a run. One that failed is not written, so that resuming tries it again."""
        self.outcomes[key] = outcome
        if self.path is None or outcome.error is not None:
            return
        try:
            with self.path.open("ab") as file:
                parts = {part: getattr(outcome, part) for part in (*_KEPT, *_EXTRAS)}
                file.write(_line({"key": key, **labels, **parts}))
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise RouteloomError(f"{self.path}: cannot be written: {error.strerror}.") from None


def _line(record: dict[str, Any]) -> bytes:
    return json.dumps(record, separators=(",", ":")).encode() + b"\n"
