"""Filling in the templates."""

from pathlib import Path
from typing import Any

from ..common import counted, shown


def render(template: str, **values: Any) -> str:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "counted": counted,
        "shown": shown,
        "percent": lambda share: "\N{EN DASH}" if share is None else f"{share:.2%}",
        "cost": lambda cost: "\N{EN DASH}" if cost is None else f"{cost:,.2f}" if abs(cost) >= 1 else f"{cost:.3g}",
        "p": lambda chance: "\N{EN DASH}" if chance is None else f"{chance:.2g}",
    }
    return environment.get_template(template).render(**values)
