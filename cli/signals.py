"""Makes SIGTERM and SIGHUP mean what Ctrl-C does: finish up, and keep what has been found."""

import signal
import time
from math import inf

# One request often arrives several times: `timeout` signals the process and then its group, and a terminal that
# closes and its shell each send SIGHUP.
ECHO_SECONDS = 1.0


def interrupt_on_signals() -> None:
    """From now on each of the three raises `KeyboardInterrupt`, unless it is ignored, as under `nohup`."""
    last = -inf

    def interrupt(*_: object) -> None:
        nonlocal last
        if (now := time.monotonic()) >= last + ECHO_SECONDS:
            last = now
            raise KeyboardInterrupt

    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number is not None and signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, interrupt)
