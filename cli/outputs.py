"""The files that a command writes: checked before the work, and written so that a result is never lost."""

import os
import sys
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from attrs import frozen

from .. import core
from ..core import InputError, Plan, Problem, RouteloomError, suggestion
from ..core.search.interrupts import catching_one_interrupt
from .console import note
from .errors import ExitCode, report, unwritable_output
from .streams import take_output_failure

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
        """Write every target, even if one fails, and only then say how it went. Returns the exit code of a failure."""
        written: list[str] = []
        failures: list[RouteloomError] = []
        # Ctrl-C is often pressed twice. The second press must not throw away the plan that the first asked for.
        with catching_one_interrupt():
            for path in self.targets:
                try:
                    if path != STANDARD_OUTPUT:
                        core.write(item, path, self.plugins, **self.targets[path])
                        written.append(path)
                except RouteloomError as error:
                    failures.append(error)
            # Standard output goes last: its reader may be slow, or gone.
            try:
                if self.takes_standard_output:
                    self._print(item, reader_may_leave=bool(written) or not isinstance(item, Plan))
            except RouteloomError as error:
                failures.append(error)
            rescue = _rescue(item) if failures and isinstance(item, Plan) else None
        for path in written:
            note(f"Wrote {path}.")
        codes = [report(failure) for failure in failures]
        if rescue:
            note(rescue)
        return max(codes, default=None)

    def _print(self, item: Problem | Plan, *, reader_may_leave: bool) -> None:
        sys.stdout.flush()
        sys.stdout.buffer.write(core.render(item, ".json", self.plugins, **self.targets[STANDARD_OUTPUT]))
        failure = take_output_failure()
        if failure is not None and not (reader_may_leave and isinstance(failure, BrokenPipeError)):
            raise unwritable_output(failure)


def _rescue(plan: Plan) -> str:
    """Save the plan wherever there is room, and return a sentence that says where."""
    content = core.render(plan, ".json")
    for folder in (None, os.curdir, os.path.expanduser("~")):
        path = None
        try:
            descriptor, path = tempfile.mkstemp(".json", "routeloom-plan-", folder)
            with open(descriptor, "wb") as file:
                file.write(content)
        except OSError as error:
            cause = error.strerror
            if path is not None:
                os.unlink(path)
        else:
            return f"The plan is saved as {path}; --start takes it."
    return f"The plan could not be saved in the temporary, current or home folder either: {cause}."


def _parameters_of_writer(path: str, kind: type[Problem | Plan], plugins: Sequence[object]) -> set[str]:
    is_folder = path.endswith(("/", os.sep)) or (os.path.isdir(path) and not Path(path).suffix)
    ending = ".json" if path == STANDARD_OUTPUT else "/" if is_folder else Path(path).suffix
    try:
        writer = core.find_writer(ending, kind, plugins)
    except InputError:
        return set()
    return set(core.parameters(writer))
