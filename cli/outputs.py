"""The files that a command writes: checked before the work, and written so that a result is never lost."""

import os
import signal
import sys
import tempfile
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from attrs import frozen

from .. import core
from ..core import InputError, Plan, Problem, RouteloomError, suggestion
from .console import note
from .errors import ExitCode, report

STANDARD_OUTPUT = "-"


def refuse_overwriting(outputs: Iterable[str | Path], inputs: Iterable[str | Path]) -> None:
    """Raise `InputError` if an output is one of the inputs, under any name."""
    files = [file for file in inputs if os.path.isfile(file)]
    table_folders = [Path(file).resolve().parent for file in files if Path(file).suffix.lower() == ".csv"]
    for output in outputs:
        if os.path.isfile(output) and any(os.path.samefile(output, file) for file in files):
            raise InputError(f"{output}: this file is an input, and would be overwritten. Choose another name.")
        if os.path.isdir(output) and any(os.path.samefile(output, folder) for folder in table_folders):
            raise InputError(f"{output}: this folder holds an input, which could be overwritten. Choose another.")


@frozen
class Outputs:
    """Paths to write, each with the options that its writer takes."""

    targets: Mapping[str, Mapping[str, Any]]
    plugins: Sequence[object]

    @classmethod
    def checked(
        cls, paths: Iterable[str], kind: type[Problem | Plan], options: Mapping[str, Any], plugins: Sequence[object]
    ) -> "Outputs":
        """Raise now, and all at once, what would go wrong in writing these paths."""
        targets: dict[str, dict[str, Any]] = {}
        known: set[str] = set()
        faults: list[str] = []
        for path in dict.fromkeys(paths):
            accepted = _parameters_of_writer(path, kind, plugins)
            known |= accepted
            targets[path] = {name: value for name, value in options.items() if name in accepted}
            try:
                if path != STANDARD_OUTPUT:
                    core.check_writable(path, kind, plugins, **targets[path])
            except InputError as error:
                faults += error.faults
        if not faults:
            unused = [name for name in options if name not in known]
            faults = [f'no file being written has the option "{name}".{suggestion(name, known)}' for name in unused]
        if faults:
            raise InputError(*faults)
        return cls(targets, plugins)

    @property
    def takes_standard_output(self) -> bool:
        return STANDARD_OUTPUT in self.targets

    def write(self, item: Problem | Plan) -> ExitCode | None:
        """Write every target, even if one fails. Returns the exit code of a failure."""
        failures: list[ExitCode] = []
        with _forgiving_one_interrupt():
            # Standard output goes last: its reader may have gone away.
            for path in sorted(self.targets, key=lambda path: path == STANDARD_OUTPUT):
                try:
                    self._write_one(item, path)
                except RouteloomError as error:
                    failures.append(report(error))
            if failures and isinstance(item, Plan):
                self._rescue(item)
        return max(failures, default=None)

    def _write_one(self, item: Problem | Plan, path: str) -> None:
        if path == STANDARD_OUTPUT:
            sys.stdout.buffer.write(core.render(item, ".json", self.plugins, **self.targets[path]))
            sys.stdout.flush()
        else:
            core.write(item, path, self.plugins, **self.targets[path])
            note(f"Wrote {path}.")

    def _rescue(self, plan: Plan) -> None:
        try:
            with tempfile.NamedTemporaryFile(prefix="routeloom-plan-", suffix=".json", delete=False) as file:
                file.write(core.render(plan, ".json"))
        except OSError as error:
            note(f"The plan could not be saved in the temporary folder either: {error.strerror}.")
        else:
            note(f"The plan is saved as {file.name}; --start takes it.")


def _parameters_of_writer(path: str, kind: type[Problem | Plan], plugins: Sequence[object]) -> set[str]:
    try:
        writer = core.find_writer(".json" if path == STANDARD_OUTPUT else Path(path).suffix, kind, plugins)
    except InputError:
        return set()
    return set(core.parameters(writer))


@contextmanager
def _forgiving_one_interrupt() -> Iterator[None]:
    """Ctrl-C is often pressed twice. The second press must not throw away the plan that the first asked for."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.getsignal(signal.SIGINT)
    signal.signal(signal.SIGINT, lambda *_: signal.signal(signal.SIGINT, previous))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
