"""The command line. It holds no routing logic."""

import io
import sys


def main() -> None:
    # A name that the terminal's code page lacks must not end the run.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        from .app import app
    except KeyboardInterrupt:
        sys.exit(130)
    app(prog_name="routeloom")
