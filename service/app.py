"""The routes of vroom-express, behind the guard of the browser interface."""

import asyncio
import json
from collections.abc import Coroutine
from typing import Any

from attrs import field, frozen
from starlette.datastructures import MutableHeaders, QueryParams
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ..core import Responder
from ..web.guard import Guard
from ..web.limits import Refusal
from .pool import Pool, Unanswered

INTERNAL_ERROR, INPUT_ERROR, TOO_LARGE = 1, 2, 4
STATUS_OF_CODE = {0: 200, INPUT_ERROR: 400, TOO_LARGE: 413}
UPLOAD_SECONDS = 60
_ADMITTED = "routeloom.admitted"


def _between_slashes(path: str) -> str:
    return f"/{path.strip('/')}/".replace("//", "/")


@frozen(kw_only=True)
class Settings:
    responder: Responder
    token: str | None
    base_url: str = field(converter=_between_slashes)
    # The sites whose pages may call the server.
    origins: tuple[str, ...]
    workers: int
    queue: int
    request_bytes: int
    seconds: float


def create_app(settings: Settings, pool: Pool) -> ASGIApp:
    app: ASGIApp = _Express(settings, pool)
    if settings.origins:
        app = CORSMiddleware(app, allow_origins=settings.origins, allow_methods=("GET", "POST"), allow_headers=("*",))
    return app


class _Express:
    def __init__(self, settings: Settings, pool: Pool) -> None:
        self.settings, self.pool = settings, pool
        self.guarded = Guard(self.admitted, token=settings.token, request_bytes=settings.request_bytes)
        # The requests that are being read, are waiting, or are being solved.
        self.held = 0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        # Probes have no token, and learn nothing else.
        if scope["path"] == f"{self.settings.base_url}health" and scope["method"] in ("GET", "HEAD"):
            return await Response(status_code=200 if self.pool.is_healthy else 500)(scope, receive, send)
        scope, status = self.for_guard(scope), 0

        async def reworded(message: Message) -> None:
            """The guard's refusals, in VROOM's form."""
            nonlocal status
            if scope.get(_ADMITTED):
                await send(message)
            elif message["type"] == "http.response.start":
                status = message["status"]
            else:
                await self.refusal(status, *json.loads(message["body"])["faults"])(scope, receive, send)

        await self.guarded(scope, receive, reworded)

    def for_guard(self, scope: Scope) -> Scope:
        """A token in the address counts, for clients that can be given nothing else. So do the allowed sites."""
        scope, token = dict(scope), QueryParams(scope["query_string"]).get("token", "")
        headers, scope["query_string"] = MutableHeaders(scope=scope), b""
        if token and token.isascii():
            headers["authorization"] = f"Bearer {token}"
        if "*" in self.settings.origins or headers.get("origin") in self.settings.origins:
            del headers["origin"], headers["sec-fetch-site"]
        return scope

    async def admitted(self, scope: Scope, receive: Receive, send: Send) -> None:
        scope[_ADMITTED] = True
        try:
            response = await self.respond(Request(scope, receive))
        except Refusal as refusal:
            response = self.refusal(refusal.status, *refusal.faults)
        except Unanswered as failure:
            response = self.refusal(failure.status, str(failure))
        except ClientDisconnect:
            response = self.refusal(400, "the client has left.")
        await response(scope, receive, send)

    async def respond(self, request: Request) -> Response:
        base = self.settings.base_url
        if request.method != "POST" or request.scope["path"] not in (base, base.rstrip("/")):
            raise Refusal(404, f"this server answers POST {base} and GET {base}health.")
        if self.held >= self.settings.workers + self.settings.queue:
            raise Unanswered(503, "the queue is full. Try again later.")
        self.held += 1
        try:
            try:
                body = await asyncio.wait_for(request.body(), UPLOAD_SECONDS)
            except TimeoutError:
                raise Refusal(408, f"the request did not arrive within {UPLOAD_SECONDS} s.") from None
            code, reply = await _while_connected(request, self.pool.ask(body))
        finally:
            self.held -= 1
        return Response(reply, STATUS_OF_CODE.get(code, 500), media_type="application/json")

    def refusal(self, status: int, *faults: str) -> Response:
        code = TOO_LARGE if status == 413 else INPUT_ERROR if status < 500 else INTERNAL_ERROR
        body = self.settings.responder.refusal(code, " ".join(faults)).body
        return Response(body, status, {"Retry-After": "1"} if status == 503 else None, "application/json")


async def _while_connected(request: Request, work: Coroutine[Any, Any, tuple[int, bytes]]) -> tuple[int, bytes]:
    """Once a request's body is read, the only thing left to receive is that its client has gone."""
    working, leaving = asyncio.create_task(work), asyncio.ensure_future(request.receive())
    try:
        await asyncio.wait((working, leaving), return_when=asyncio.FIRST_COMPLETED)
        if not working.done():
            raise ClientDisconnect
        return working.result()
    finally:
        working.cancel()
        leaving.cancel()
