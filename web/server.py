"""Listening on an address."""

import errno
import re
import secrets
import socket

import uvicorn
from starlette.types import ASGIApp

from ..core import InputError

LOOPBACK = ("127.0.0.1", "localhost", "::1")
USUAL_PORT = 8642


def token_for(host: str, given: str | None) -> str | None:
    """The token to demand: the user's, else a fresh one if other computers may connect."""
    if given and not re.fullmatch(r"[A-Za-z0-9_-]{16,}", given):
        raise InputError("the token must have at least 16 characters: letters, digits, - and _.")
    return given or (None if host in LOOPBACK else secrets.token_urlsafe(24))


def listen(host: str, port: int | None) -> socket.socket:
    """Without a port, the usual one if it is free, else any."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, USUAL_PORT if port is None else port), family=family)
        # Connections inherit this. Without it an answer's body waits for the acknowledgement of its headers.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return listener
    except OSError as error:
        if error.errno != errno.EADDRINUSE:
            raise InputError(f'cannot listen on "{host}": {error.strerror or error}.') from None
        if port is not None:
            raise InputError(f"port {port} is in use. Choose another with --port, or leave it out.") from None
    return listen(host, 0)


def address(listener: socket.socket, token: str | None) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://{f'[{host}]' if ':' in host else host}:{port}/" + (f"?token={token}" if token else "")


def server_for(app: ASGIApp) -> uvicorn.Server:
    # The access log stays off: it would hold the token.
    options = uvicorn.Config(
        app, log_level="warning", access_log=False, ws="none", limit_concurrency=100, timeout_graceful_shutdown=2
    )
    return uvicorn.Server(options)
