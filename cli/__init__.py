"""The command line. It holds no routing logic."""

import gc
import io
import sys


def main() -> None:
    # A name that the terminal's code page lacks must not end the run.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # Starting up makes many objects and little garbage, so collections would only slow it. Long jobs need them.
    if not {"ui", "tune", "bench"} & set(sys.argv[1:2]):
        gc.set_threshold(1_000_000)
    try:
        from .app import app
    except KeyboardInterrupt:
        sys.exit(130)
    try:
        app(prog_name="routeloom")
    finally:
        # Nor is there any point in searching them all for garbage on the way out.
        gc.freeze()
