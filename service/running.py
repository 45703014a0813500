"""The server's life: warm up, listen, and stop cleanly."""

import asyncio
import socket
from collections.abc import Callable

import uvicorn

from ..core import InputError
from ..web.server import address, listen
from .app import Settings, create_app
from .pool import Pool

STOPPING_SECONDS = 15


class _Server(uvicorn.Server):
    def __init__(self, settings: Settings, pool: Pool) -> None:
        # The access log stays off: it could hold the token.
        options = uvicorn.Config(
            create_app(settings, pool),
            log_level="warning",
            access_log=False,
            ws="none",
            lifespan="off",
            timeout_graceful_shutdown=STOPPING_SECONDS,
        )
        super().__init__(options)
        self.pool = pool

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self.pool.drain()
        await super().shutdown(sockets)


def run(settings: Settings, host: str, port: int, announce: Callable[[str], None]) -> None:
    """Serve until a signal comes. `announce` is given the server's address as soon as it answers."""
    # A port that is taken should not cost the wait for the workers.
    _listen(host, port).close()
    asyncio.run(_serve(settings, host, port, announce))


def _listen(host: str, port: int) -> socket.socket:
    try:
        return listen(host, port)
    except InputError as error:
        raise InputError(str(error).replace(", or leave it out", "")) from None


async def _serve(settings: Settings, host: str, port: int, announce: Callable[[str], None]) -> None:
    pool = Pool(settings.responder, settings.workers, settings.seconds)
    try:
        await pool.start()
        with _listen(host, port) as listener:
            announce(address(listener, None) + settings.base_url[1:])
            await _Server(settings, pool).serve([listener])
    finally:
        await pool.close()
