"""Progress on the terminal."""

import time
from typing import Self

import rich.progress

from ..core import Progress, hookimpl
from .console import counted, figure, note, printable, stderr

# Drawing holds the GIL, which the search needs between its steps.
SECONDS_BETWEEN_FRAMES = 0.2


class Bar:
    """A bar that appears when first shown and goes when its `with` block ends. Only a terminal gets it."""

    def __init__(self, title: str) -> None:
        self.display = rich.progress.Progress(
            rich.progress.TextColumn(title, markup=False),
            rich.progress.BarColumn(bar_width=24),
            rich.progress.TextColumn("{task.description}", markup=False),
            console=stderr,
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
        )
        self.task = self.display.add_task("", total=1.0)
        self.next_frame = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self.display.live.is_started:
            self.display.stop()

    def show(self, fraction: float, status: str) -> None:
        if not stderr.is_interactive or time.monotonic() < self.next_frame:
            return
        self.next_frame = time.monotonic() + SECONDS_BETWEEN_FRAMES
        self.display.update(self.task, completed=fraction, description=printable(status))
        if self.display.live.is_started:
            self.display.refresh()
        else:
            self.display.start()


class ProgressDisplay(Bar):
    """The observer that says when compiling begins, and shows the best cost so far."""

    def __init__(self) -> None:
        super().__init__("Searching")

    @hookimpl
    def routeloom_compiling(self) -> None:
        note("Compiling for this machine. The result is kept, so later runs start at once.")

    @hookimpl
    def routeloom_search_progress(self, progress: Progress) -> None:
        self.show(progress.fraction, _status(progress))


def _status(progress: Progress) -> str:
    limit = f" of {progress.time_limit:.3g}" if progress.time_limit and progress.time_limit < 1000 else ""
    parts = [f"{progress.seconds:.0f}{limit} s"]
    if progress.period is not None:
        parts.append(progress.period)
    parts.append("no plan yet" if progress.cost is None else f"best cost {figure(progress.cost)}")
    if progress.cost is not None and progress.missing:
        parts.append(f"{counted(progress.missing, 'stop')} unserved")
    return ", ".join(parts)
