"""The browser interface's server, on a free loopback port, for tests."""

import threading
from contextlib import contextmanager

import pytest


@contextmanager
def serving(**options):
    """Yields the server's address. The options are those of `create_app`."""
    pytest.importorskip("uvicorn", reason="the ui extra is not installed")
    from routeloom.web import server
    from routeloom.web.app import create_app

    running = server.server_for(create_app(**options))
    with server.listen("127.0.0.1", 0) as listener:
        thread = threading.Thread(target=running.run, args=([listener],))
        thread.start()
        try:
            yield server.address(listener, None)
        finally:
            running.should_exit = True
            thread.join()
