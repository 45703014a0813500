"""Lets through only the user's own requests, and only of bounded size."""

import re
from secrets import compare_digest

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import JSONResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from .limits import Refusal

LOCAL_HOST = re.compile(r"(localhost|127\.0\.0\.1|\[::1\])(:\d+)?", re.IGNORECASE)
HEADERS = {"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff", "X-Frame-Options": "DENY"}


class Guard:
    """Without a token, the Host must be this computer: that keeps out a site whose name was pointed at it."""

    def __init__(self, app: ASGIApp, *, token: str | None, request_bytes: int) -> None:
        self.app, self.token, self.request_bytes = app, token, request_bytes

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        received = 0

        async def bounded() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            self._check_size(received)
            return message

        async def marked(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(HEADERS)
            await send(message)

        try:
            handler = self._admit(Request(scope)) or self.app
        except Refusal as refusal:
            handler = JSONResponse({"faults": refusal.faults}, refusal.status)
        await handler(scope, bounded, marked)

    def _admit(self, request: Request) -> Response | None:
        headers = request.headers
        host = headers.get("host", "")
        if self.token is None and not LOCAL_HOST.fullmatch(host):
            raise Refusal(403, "this server answers only to localhost. To reach it by another name, give it a token.")
        foreign = headers.get("origin") not in (None, f"http://{host}", f"https://{host}")
        # A link from elsewhere may open the page, but may not touch the API.
        linked = headers.get("sec-fetch-site") in ("cross-site", "same-site") and request.scope["path"] != "/"
        if foreign or linked:
            raise Refusal(403, "requests from other sites are refused.")
        if re.fullmatch("[0-9]{1,30}", length := headers.get("content-length", "")):
            self._check_size(int(length))
        return None if self.token is None else self._check_token(request, self.token)

    def _check_token(self, request: Request, token: str) -> Response | None:
        def right(given: str) -> bool:
            return compare_digest(given.encode(), token.encode())

        # Cookies ignore ports, and two servers may share a host.
        cookie = f"routeloom-{(request.scope.get('server') or ('', 0))[1]}"
        if request.scope["path"] == "/" and right(request.query_params.get("token", "")):
            response = RedirectResponse("./", 303)
            response.set_cookie(cookie, token, httponly=True, samesite="lax")
            return response
        if right(request.headers.get("authorization", "").removeprefix("Bearer ")):
            return None
        if right(request.cookies.get(cookie, "")):
            return None
        raise Refusal(401, 'the token is missing or wrong. Open the printed address, or send "Authorization: Bearer".')

    def _check_size(self, size: int) -> None:
        if size > self.request_bytes:
            limit = f"{self.request_bytes / 2**20:g} MiB"
            raise Refusal(413, f"the upload is larger than the limit of {limit}. The command line reads larger files.")
