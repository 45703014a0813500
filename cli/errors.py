"""From errors and warnings to messages and exit codes."""

import os
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import Any

import typer

from ..core import InputError, RouteloomError, RouteloomWarning
from .console import complain, note, warn
from .streams import take_output_failure


class ExitCode(IntEnum):
    BROKEN_RULE = 1
    BAD_INPUT = 2
    PARTIAL = 3
    FAILED = 4
    INTERRUPTED = 130


def report(error: RouteloomError) -> ExitCode:
    """Print an error, and return the exit code that goes with it."""
    if os.environ.get("ROUTELOOM_TRACEBACK"):
        traceback.print_exception(error)
    if isinstance(error, InputError):
        for fault in error.faults:
            complain(fault)
        return ExitCode.BAD_INPUT
    first, *rest = str(error).splitlines() or [type(error).__name__]
    complain(first)
    for line in rest:
        note(line)
    if error.__cause__ is not None and not os.environ.get("ROUTELOOM_TRACEBACK"):
        note("Set ROUTELOOM_TRACEBACK=1 to see the traceback.")
    return ExitCode.FAILED


def unwritable_output(failure: OSError) -> InputError:
    return InputError(f"standard output cannot be written: {failure.strerror}.")


def with_output_failure(code: int | str | None) -> int | str | None:
    """The exit code, having told if a result was lost. A reader that has left, as `head` does, is no loss."""
    failure = take_output_failure()
    if failure is None or isinstance(failure, BrokenPipeError):
        return code
    reported = report(unwritable_output(failure))
    return code or reported


@contextmanager
def reporting() -> Iterator[None]:
    """Run a command: each warning is one line, shown once, and each error ends it with its exit code."""
    shown: set[str] = set()

    def show(message: Warning | str, *_: Any, **__: Any) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            warn(str(message))

    with warnings.catch_warnings():
        warnings.simplefilter("always", RouteloomWarning)
        warnings.showwarning = show
        try:
            yield
        except RouteloomError as error:
            raise typer.Exit(report(error)) from None
        except KeyboardInterrupt:
            note("Interrupted.")
            raise typer.Exit(ExitCode.INTERRUPTED) from None
        except MemoryError:
            complain("there is not enough memory for this problem.")
            raise typer.Exit(ExitCode.FAILED) from None
        except (typer.Exit, typer.Abort, typer.BadParameter, BrokenPipeError):
            raise
        except Exception:
            # Python's own exit code, 1, would claim that `check` found a broken rule.
            traceback.print_exc()
            complain("this failure is a bug in Routeloom or in a plugin.")
            raise typer.Exit(ExitCode.FAILED) from None
