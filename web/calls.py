"""Turns plain functions into endpoints: the request is read first, and the work is done off the event loop."""

import mimetypes
import re
from collections.abc import Awaitable, Callable, Mapping
from functools import partial
from typing import Any
from urllib.parse import quote

from attrs import asdict, field, frozen
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from ..core import AddressError, InputError, RouteloomError
from .drawing import encoded
from .fields import json_object
from .limits import Refusal
from .workspace import Workspace


@frozen
class Call:
    """`options` holds the query and the fields of a form; `files` holds the uploads by name."""

    workspace: Workspace
    path: Mapping[str, str]
    options: dict[str, str]
    body: bytes = b""
    files: dict[str, bytes] = field(factory=dict)

    def json(self) -> dict[str, Any]:
        return json_object(self.body)


def reply(value: Any, status: int = 200) -> Response:
    return Response(encoded(value), status, media_type="application/json")


def attachment(data: bytes, stem: str, ending: str) -> Response:
    name = re.sub(r"[^\w.-]+", "-", f"{stem[-100:]}.{ending}").lstrip(".-")
    name = name if "." in name else f"download.{name}"
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name)}"}
    return Response(data, headers=headers, media_type=mimetypes.guess_type(name)[0] or "application/octet-stream")


def route(workspace: Workspace, method: str, path: str, handler: Callable[[Call], Response]) -> Route:
    endpoint: Callable[[Request], Awaitable[Response]] = partial(_answer, workspace, handler)
    return Route(path, endpoint, methods=[method], name=f"{method} {path}")


async def _answer(workspace: Workspace, handler: Callable[[Call], Response], request: Request) -> Response:
    try:
        return await run_in_threadpool(handler, await _read(workspace, request))
    except Refusal as refusal:
        return reply({"faults": refusal.faults}, refusal.status)
    except AddressError as error:
        return reply({"faults": error.faults, "doubts": list(map(asdict, error.doubts))}, 400)
    except InputError as error:
        return reply({"faults": error.faults}, 400)
    except RouteloomError as error:
        return reply({"faults": [str(error)]}, 500)


async def _read(workspace: Workspace, request: Request) -> Call:
    options = dict(request.query_params)
    if not request.headers.get("content-type", "").startswith("multipart/form-data"):
        return Call(workspace, request.path_params, options, await request.body())
    files = {}
    async with request.form(max_files=workspace.limits.files, max_fields=100) as form:
        for key, value in form.multi_items():
            if isinstance(value, str):
                options[key] = value
            else:
                name = (value.filename or "upload").replace("\\", "/").rpartition("/")[2]
                if name in files:
                    raise InputError(f'two of the files are named "{name}".')
                files[name] = await value.read()
    return Call(workspace, request.path_params, options, files=files)


def explain_failure(request: Request, error: Exception) -> Response:
    """Starlette's own refusals, and bugs, in the shape of all other faults."""
    if isinstance(error, HTTPException):
        return reply({"faults": [f"{request.method} {request.scope['path']}: {error.detail}"]}, error.status_code)
    return reply({"faults": [f"a bug in Routeloom or in a plugin: {error!r}"]}, 500)
