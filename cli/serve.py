"""`routeloom serve`."""

from contextlib import suppress
from importlib.util import find_spec
from typing import Annotated, Any

from typer import Option

from .. import core
from ..core import InputError, Responder
from .console import counted, note, say

SOLVING, ROUTING, LIMITS = "Solving", "Routing servers", "Limits"
# The share of a request's time that its search may take. The rest is for the reply and its geometry.
SEARCH_SHARE = 0.8
# As in vroom-express. A request that is alone then uses cores that would be idle, and under load all share them.
USUAL_THREADS = 4


def _many(*names: str, metavar: str, help: str, panel: str | None = None) -> Any:
    return Option(*names, metavar=metavar, help=f"{help} May be repeated.", rich_help_panel=panel)


def _limit(metavar: str, help: str, least: float = 1) -> Any:
    return Option(min=least, metavar=metavar, help=help, rich_help_panel=LIMITS)


def serve(
    *,
    host: Annotated[
        str, Option(metavar="ADDRESS", help="Where to listen. Any address but this computer's own needs a token.")
    ] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, metavar="N", help="With 0, any free port.")] = 3000,
    token: Annotated[
        str | None, Option(envvar="ROUTELOOM_TOKEN", metavar="TEXT", help="Demand this token of every request.")
    ] = None,
    base_url: Annotated[str, Option(metavar="PATH", help="The path under which to answer.")] = "/",
    allow_origin: Annotated[
        list[str] | None, _many(metavar="URL", help="Let pages from this site call the server; * lets all.")
    ] = None,
    workers: Annotated[
        int | None,
        Option(
            min=1, metavar="N", help="Requests solved at once; by default the cores allow.", rich_help_panel=SOLVING
        ),
    ] = None,
    threads: Annotated[
        int | None,
        Option(
            "--threads",
            "-t",
            min=1,
            metavar="N",
            help="The most for one request; 4 by default.",
            rich_help_panel=SOLVING,
        ),
    ] = None,
    explore: Annotated[
        int, Option("--explore", "-x", min=0, max=5, help="A lower level ends sooner.", rich_help_panel=SOLVING)
    ] = 5,
    geometry: Annotated[bool, Option("--geometry", "-g", help="Add polylines.", rich_help_panel=SOLVING)] = False,
    override: Annotated[
        str, Option(metavar="LETTERS", help="The options that a request may set.", rich_help_panel=SOLVING)
    ] = "gctxl",
    router: Annotated[
        str, Option(envvar="VROOM_ROUTER", metavar="NAME", help="Only osrm is supported.", rich_help_panel=ROUTING)
    ] = "osrm",
    osrm_host: Annotated[
        list[str] | None, _many("--osrm-host", "-a", metavar="PROFILE:HOST", help="car:localhost.", panel=ROUTING)
    ] = None,
    osrm_port: Annotated[
        list[str] | None, _many("--osrm-port", "-p", metavar="PROFILE:PORT", help="car:5000.", panel=ROUTING)
    ] = None,
    max_tasks: Annotated[int, _limit("N", "In one request. A shipment is two.")] = 1000,
    max_vehicles: Annotated[int, _limit("N", "In one request.")] = 200,
    max_mib: Annotated[float, _limit("N", "The size of one request, in MiB.", 0.001)] = 32,
    queue: Annotated[int, _limit("N", "Requests that may wait for a worker.", 0)] = 32,
    timeout: Annotated[float, _limit("SECONDS", "The longest wait for a worker, and then for its reply.")] = 300,
) -> None:
    """Answer requests in VROOM's JSON over HTTP, as vroom-express does."""
    if missing := [name for name in ("starlette", "uvicorn") if find_spec(name) is None]:
        raise InputError(f'the server needs {", ".join(missing)}: install Routeloom with its "ui" extra.')
    from ..service.app import Settings
    from ..service.running import run
    from ..web import server

    spec = {
        "name": "vroom",
        "max_threads": threads or USUAL_THREADS,
        "explore": explore,
        "geometry": geometry,
        "overrides": override,
    }
    spec |= {"router": router, "hosts": osrm_host or [], "ports": osrm_port or [], "longest": SEARCH_SHARE * timeout}
    spec |= {"max_tasks": max_tasks, "max_vehicles": max_vehicles}
    settings = Settings(
        responder=core.registry_with().build(Responder, spec, "flags"),
        token=server.token_for(host, token),
        base_url=base_url,
        origins=tuple(origin.rstrip("/") for origin in allow_origin or ()),
        workers=workers or max(core.available_cores() // (threads or 1), 1),
        queue=queue,
        request_bytes=int(max_mib * 2**20),
        seconds=timeout,
    )

    def announce(address: str) -> None:
        # A token that the user chose stays out of the log.
        say(address + (f"?token={settings.token}" if settings.token and not token else ""))
        if host not in server.LOOPBACK:
            note("Other computers can connect with the token. The traffic is not encrypted.")

    note(f"Warming up {counted(settings.workers, 'worker')}. The first time on a computer, that takes minutes.")
    with suppress(KeyboardInterrupt):
        run(settings, host, port, announce)
