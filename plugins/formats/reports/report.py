"""The plan as one HTML page that needs no network."""

import base64
import hashlib
import html
import re
from typing import Any

from attrs import frozen

from ....core import InputError, Plan, Problem, parameter
from . import contents, drivers
from .briefing import Briefing, colour
from .notes import note_tables
from .scene import plan_scene, problem_scene
from .templates import asset, template
from .units import counted, units_of
from .writer import BriefingWriter

DRAWING_SCRIPTS = ("basics.js", "streets.js", "map.js", "timeline.js", "charts.js")
OSM = {"url": "https://tile.openstreetmap.org/{z}/{x}/{y}.png", "credit": "© OpenStreetMap contributors"}
TILE_ADDRESS = re.compile(r"(https?://)(\{s\}\.)?([\w.-]+(?::\d+)?)/\S*", re.ASCII)
# With more stops than this, the drivers' sheets start folded.
UNFOLDED_STOPS = 150


@frozen
class Report(BriefingWriter):
    """Map, timelines, loads, costs, unserved stops, convergence and drivers' sheets on one page."""

    name = "report"
    endings = (".html", ".htm")
    tiles: str = parameter("", help='Open with a street map: "osm", or a tile address with {z}, {x} and {y}')
    tiles_credit: str = parameter("", help="The credit that the provider of the tiles asks for")

    def check(self) -> None:
        complete = all(part in self.tiles for part in ("{z}", "{x}", "{y}"))
        if self.tiles not in ("", "osm") and not (complete and TILE_ADDRESS.fullmatch(self.tiles)):
            raise InputError(f'tiles: expected "osm" or an address like {OSM["url"]}, got "{self.tiles}".')

    def present(self, briefing: Briefing, ending: str) -> bytes:
        script = self.drawing_script() + asset("report.js")
        scene = {"problem": problem_scene(briefing.problem, briefing.units), "plan": plan_scene(briefing)}
        page = template("report.html").render(
            briefing=briefing,
            contents=contents,
            drivers=drivers,
            counted=counted,
            note_tables=list(note_tables(briefing.plan.run.notes if briefing.plan.run else {})),
            scene=scene | {"tiles": self.tile_source()},
            style=self.drawing_style() + asset("report.css"),
            script=script,
            policy=self._policy(script),
            unfolded=briefing.served <= UNFOLDED_STOPS,
        )
        return page.encode("utf-8", "replace")

    def embed(self, plan: Plan) -> str:
        """The report for a notebook. The frame has no origin, so it reaches neither the notebook nor its server."""
        page = html.escape(self.render(plan, ".html").decode())
        style = "width: 100%; height: 720px; border: 1px solid #d5dae2; border-radius: 6px; background: white"
        return f'<iframe title="Plan" sandbox="allow-scripts allow-modals" style="{style}" srcdoc="{page}"></iframe>'

    # The browser interface draws with the methods below.

    def drawing_script(self) -> str:
        licence = f"/* Leaflet\n\n{asset('leaflet/LICENSE')}*/\n"
        leaflet = asset("leaflet/leaflet.js").partition("//# sourceMappingURL")[0]
        return licence + leaflet + "".join(map(asset, DRAWING_SCRIPTS))

    def drawing_style(self) -> str:
        return asset("leaflet/leaflet.css") + asset("drawing.css")

    def scene(self, item: Problem | Plan) -> dict[str, Any]:
        if isinstance(item, Problem):
            return problem_scene(item, units_of(item, self.times))
        return plan_scene(self.briefing(item))

    def route_colour(self, index: int) -> str:
        return colour(index)

    def tile_source(self) -> dict[str, Any]:
        """Where street tiles come from, once they are turned on."""
        source = OSM if self.tiles in ("", "osm") else {"url": self.tiles, "credit": self.tiles_credit}
        origin = TILE_ADDRESS.sub(lambda found: found[1] + ("*." if found[2] else "") + found[3], source["url"])
        return {**source, "origin": origin, "on": bool(self.tiles)}

    def _policy(self, script: str) -> str:
        """Lets the page run its own script and load tiles, and nothing else."""
        digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
        images = f"data: {self.tile_source()['origin']}"
        return f"default-src 'none'; script-src 'sha256-{digest}'; style-src 'unsafe-inline'; img-src {images}"
