"""`routeloom ui`."""

import threading
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

from platformdirs import user_data_path
from typer import Option

from ..core import InputError
from .console import note, say
from .inputs import prepared_roads
from .options import Plugins, plugins_from
from .read_flags import ReadFlags


def ui(
    port: Annotated[
        int | None, Option(min=0, max=65535, metavar="N", help="By default 8642, or any free port if that is taken.")
    ] = None,
    browser: Annotated[bool, Option(help="Open the page in a browser.")] = True,
    host: Annotated[
        str, Option(metavar="ADDRESS", help="Where to listen. Any address but this computer's own needs a token.")
    ] = "127.0.0.1",
    token: Annotated[
        str | None, Option(envvar="ROUTELOOM_TOKEN", metavar="TEXT", help="Demand this token instead of a random one.")
    ] = None,
    tiles: Annotated[
        str, Option(metavar="osm|URL", help="Start with a street map, from OpenStreetMap or from a tile address.")
    ] = "",
    tiles_credit: Annotated[str, Option(metavar="TEXT", help="The credit that the tiles' provider asks for.")] = "",
    plugin: Plugins = None,
    map: Annotated[
        str | None, Option(metavar="FILE", help="An OpenStreetMap file, for roads, addresses and the streets to draw.")
    ] = None,
    roads: Annotated[
        list[str] | None, Option(metavar="KEY=VALUE", help="Set a parameter of the map, such as mode=bicycle.")
    ] = None,
    data: Annotated[
        Path | None,
        Option(envvar="ROUTELOOM_DATA_DIR", metavar="FOLDER", help="Where days are kept; by default with your data."),
    ] = None,
) -> None:
    """Plan and edit a day's routes in a browser, or compare recipes there."""
    if missing := [name for name in ("starlette", "uvicorn", "python_multipart") if find_spec(name) is None]:
        raise InputError(f'the browser interface needs {", ".join(missing)}: install Routeloom with its "ui" extra.')
    import webbrowser

    from ..web import server
    from ..web.app import create_app

    token = server.token_for(host, token)
    plugins, spec = plugins_from(plugin), ReadFlags(map=map, roads=roads).options().get("roads")
    source = prepared_roads(spec, plugins) if spec else None
    data = data or user_data_path("routeloom", appauthor=False) / "days"
    app = create_app(plugins=plugins, token=token, tiles=tiles, tiles_credit=tiles_credit, roads=source, data=data)
    with server.listen(host, port) as listener, suppress(KeyboardInterrupt):
        address = server.address(listener, token)
        say(address)
        if host not in server.LOOPBACK:
            note("Other computers can connect with this token. The traffic is not encrypted.")
        note(f"Ctrl-C ends the server. Days are saved in {data}; the workbench's runs are not.")
        if browser:
            # Opening may block until the browser exits.
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        server.server_for(app).run([listener])
