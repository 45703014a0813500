"""The drawing code of the HTML report, reached through the registry."""

import json
from typing import Any, Protocol, cast

from ..core import Plan, Problem, Registry, Writer


class Drawing(Protocol):
    def drawing_script(self) -> str: ...

    def drawing_style(self) -> str: ...

    def scene(self, item: Problem | Plan) -> dict[str, Any]: ...

    def route_colour(self, index: int) -> str: ...

    def tile_source(self) -> dict[str, Any]: ...


def drawing_from(registry: Registry, tiles: str = "", tiles_credit: str = "") -> Drawing:
    return cast(Drawing, registry.build(Writer, {"name": "report", "tiles": tiles, "tiles_credit": tiles_credit}))


def encoded(value: Any) -> bytes:
    return json.dumps(value, separators=(",", ":"), allow_nan=False).encode()
