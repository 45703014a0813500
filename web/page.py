"""What only the page asks for: itself, the report's drawing code, and scenes to draw."""

from pathlib import Path

from starlette.responses import HTMLResponse, Response

from ..core import InputError, Place, available_cores, default_time_limit
from .calls import Call, reply
from .drawing import encoded
from .limits import Refusal

STATIC = Path(__file__).with_name("static")
# Named here because Windows' registry may call a script plain text, which browsers refuse to run.
MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css"}


def get_page(call: Call) -> Response:
    return _document(call, "index.html")


def get_workbench(call: Call) -> Response:
    return _document(call, "workbench.html")


def _document(call: Call, name: str) -> Response:
    images = f"'self' data: {call.workspace.drawing.tile_source()['origin']}"
    policy = f"default-src 'self'; img-src {images}; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    return HTMLResponse((STATIC / name).read_bytes(), headers={"Content-Security-Policy": policy})


def get_static(call: Call) -> Response:
    drawing = call.workspace.drawing
    makers = {file.name: file.read_bytes for file in STATIC.iterdir() if file.suffix in MEDIA_TYPES} | {
        "drawing.js": lambda: drawing.drawing_script().encode(),
        "drawing.css": lambda: drawing.drawing_style().encode(),
    }
    if (name := call.path["name"]) not in makers:
        raise Refusal(404, f'there is no file "{name}".')
    return Response(makers[name](), media_type=MEDIA_TYPES[Path(name).suffix])


def get_setup(call: Call) -> Response:
    workspace = call.workspace
    return reply({"tiles": workspace.drawing.tile_source(), "cores": available_cores(), "map": bool(workspace.roads)})


def get_streets(call: Call) -> Response:
    """The part of a scene that shows the server's map, around `?near=LAT,LON` or else as a whole."""
    if (roads := call.workspace.roads) is None:
        raise Refusal(404, "this server has no map. Start it with --map FILE.")
    places = []
    if near := call.options.get("near"):
        try:
            lat, lon = map(float, near.split(","))
        except ValueError:
            raise InputError("near: expected LAT,LON.") from None
        places.append(Place("near", lat=lat, lon=lon))
    return reply({"streets": roads.streets(places), "credit": roads.credit})


def get_problem_scene(call: Call) -> Response:
    problem = call.workspace.problem(call.path["id"]).problem
    return reply(call.workspace.drawing.scene(problem) | {"time_limit": default_time_limit(len(problem.stops))})


def get_run_scene(call: Call) -> Response:
    """The cost curve, and the best plan unless the page has that revision. Asking orders the next picture."""
    job = call.workspace.job(call.path["id"])
    job.picture_wanted = True
    revision, picture = job.picture
    plan = b"null" if call.options.get("revision") == str(revision) else picture
    body = b'{"revision":%d,"curve":%s,"plan":%s}' % (revision, encoded(job.curve), plan)
    return Response(body, media_type="application/json")
