"""Standard streams that never raise, so that a closed pipe or a full log cannot end the work."""

import errno
import io
import os
import sys
import time
from typing import Any, TextIO


class _Outlet(io.RawIOBase):
    """Passes bytes on to a stream. Those that it refuses are dropped, and the cause is kept in `failure`."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._raw: Any = getattr(stream.buffer, "raw", stream.buffer)
        self.name = stream.name
        self.failure: OSError | None = None

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._stream.fileno()

    def isatty(self) -> bool:
        return self._stream.isatty()

    def write(self, data: Any) -> int:
        try:
            # A non-blocking pipe answers `None` while it is full.
            while (written := self._raw.write(data)) is None:
                time.sleep(0.01)
        except OSError as error:
            self.failure = error
            return len(data)
        return int(written)


def guard_streams() -> None:
    """Replace standard output and standard error, for the rest of the process."""
    for name in ("stdout", "stderr"):
        given = getattr(sys, name)
        # With `>&-` there is no stream at all.
        stream = given or open(os.devnull, "w", encoding="utf-8")  # noqa: SIM115
        if isinstance(stream, io.TextIOWrapper):
            outlet = _Outlet(stream)
            if given is None:
                outlet.failure = BrokenPipeError(errno.EPIPE, "It is closed")
            # Nor must a name that the terminal's code page lacks end the run.
            guarded = io.TextIOWrapper(
                io.BufferedWriter(outlet), stream.encoding, "backslashreplace", line_buffering=True
            )
            setattr(sys, name, guarded)


def take_output_failure() -> OSError | None:
    """Why standard output has lost text since the last call, if it has."""
    sys.stdout.flush()
    outlet = getattr(getattr(sys.stdout, "buffer", None), "raw", None)
    if not isinstance(outlet, _Outlet):
        return None
    failure, outlet.failure = outlet.failure, None
    return failure
