"""The web application."""

from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager
from functools import partial
from pathlib import Path

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware

from ..core import Roads, registry_with
from . import page, problem_api, run_api
from .calls import explain_failure, route
from .dispatch.api import DAY_ENDPOINTS
from .dispatch.desk import Desk
from .drawing import drawing_from
from .guard import Guard
from .limits import Limits
from .workspace import Workspace

ENDPOINTS = (
    ("GET", "/api/v1/catalogue", problem_api.get_catalogue),
    ("POST", "/api/v1/recipes/check", problem_api.check_recipe),
    ("GET", "/api/v1/problems", problem_api.list_problems),
    ("POST", "/api/v1/problems", problem_api.upload_problem),
    ("POST", "/api/v1/problems/random", problem_api.generate_problem),
    ("POST", "/api/v1/examples/{name}", problem_api.load_example),
    ("GET", "/api/v1/problems/{id}/problem.{ending}", problem_api.download_problem),
    ("POST", "/api/v1/problems/{id}/plans", run_api.upload_plan),
    ("DELETE", "/api/v1/problems/{id}", problem_api.remove_problem),
    ("POST", "/api/v1/runs", run_api.submit_run),
    ("GET", "/api/v1/runs", run_api.list_runs),
    ("GET", "/api/v1/runs/{id}", run_api.get_run),
    ("POST", "/api/v1/runs/{id}/stop", run_api.stop_run),
    ("GET", "/api/v1/runs/{id}/plan.{ending}", run_api.download_plan),
    ("DELETE", "/api/v1/runs/{id}", run_api.remove_run),
    ("GET", "/", page.get_page),
    ("GET", "/workbench", page.get_workbench),
    ("GET", "/static/{name}", page.get_static),
    ("GET", "/page/setup", page.get_setup),
    ("GET", "/page/streets", page.get_streets),
    ("GET", "/page/problems/{id}", page.get_problem_scene),
    ("GET", "/page/runs/{id}", page.get_run_scene),
)


def create_app(
    *,
    plugins: Iterable[object] = (),
    token: str | None = None,
    tiles: str = "",
    tiles_credit: str = "",
    limits: Limits | None = None,
    roads: Roads | None = None,
    data: Path | None = None,
) -> Starlette:
    """`data` is the folder in which the dispatcher's days are kept. Without one they end with the server."""
    registry = registry_with(plugins)
    workspace = Workspace(registry, drawing_from(registry, tiles, tiles_credit), limits or Limits(), roads)
    desk = Desk(workspace, data)
    routes = [route(workspace, *endpoint) for endpoint in ENDPOINTS]
    routes += [route(workspace, method, path, partial(handler, desk)) for method, path, handler in DAY_ENDPOINTS]

    @asynccontextmanager
    async def lifespan(app: Starlette) -> AsyncIterator[None]:
        yield
        workspace.close()
        desk.close()

    return Starlette(
        routes=routes,
        middleware=[Middleware(Guard, token=token, request_bytes=workspace.limits.request_bytes)],
        exception_handlers={HTTPException: explain_failure, Exception: explain_failure},
        lifespan=lifespan,
    )
