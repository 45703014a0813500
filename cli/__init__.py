"""The command line. It holds no routing logic."""

import gc
import sys

from .signals import interrupt_on_signals
from .streams import guard_streams


def main() -> None:
    guard_streams()
    # Starting up makes many objects and little garbage, so collections would only slow it. Long jobs need them.
    if not {"ui", "tune", "bench", "serve"} & set(sys.argv[1:2]):
        gc.set_threshold(1_000_000)
    try:
        interrupt_on_signals()
        from .app import app
        from .errors import with_output_failure
    except KeyboardInterrupt:
        sys.exit(130)
    try:
        app(prog_name="routeloom")
    except SystemExit as ending:
        sys.exit(with_output_failure(ending.code))
    finally:
        # Nor is there any point in searching them all for garbage on the way out.
        gc.freeze()
