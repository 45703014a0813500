"""What `tune` and `bench` share."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from ..core import InputError
from .console import note
from .errors import ExitCode

RUNS = "Runs"

ProblemFiles = Annotated[list[str], Argument(metavar="PROBLEMS...", help="Problems in any format that solve reads.")]
RunSeconds = Annotated[
    float | None,
    Option(
        "--time-limit",
        metavar="SECONDS",
        help="The time of each run. With no limit given, it follows from the problem's size.",
        rich_help_panel=RUNS,
    ),
]
RunIterations = Annotated[
    int | None, Option("--iterations", metavar="N", help="The steps of each run.", rich_help_panel=RUNS)
]
FirstSeed = Annotated[int, Option("--seed", metavar="N", help="The first seed.", rich_help_panel=RUNS)]
Workers = Annotated[
    int | None,
    Option("--workers", metavar="N", help="How many runs at a time; one per core by default.", rich_help_panel=RUNS),
]
Cluster = Annotated[
    str | None,
    Option("--cluster", metavar="ADDRESS", help="Run on the workers of this Dask scheduler.", rich_help_panel=RUNS),
]


def check_can_write(path: str) -> None:
    """Fail now rather than after hours of work."""
    if Path(path).is_dir() or path.endswith("/"):
        raise InputError(f"{path}: cannot be written: it is a folder.")
    try:
        tempfile.TemporaryFile(dir=Path(path).parent).close()
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}.") from None


@contextmanager
def resumable() -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        note("Interrupted. Every finished run is kept, and the same command goes on from there.")
        raise typer.Exit(ExitCode.INTERRUPTED) from None
