"""The flags of `routeloom solve` that keep some of an earlier plan, and the account of what changed."""

from collections.abc import Sequence
from typing import Annotated, Any

from rich.console import Console
from typer import Option

from ..core import InputError
from ..replanning import Replanned
from .console import counted, say

PANEL = "Changing a plan"
MAX_CHANGES = 20

KeepRoutes = Annotated[
    bool,
    Option(
        "--keep-routes", help="Leave every planned stop on its route, and fit the new ones in.", rich_help_panel=PANEL
    ),
]
MoveCost = Annotated[
    float | None,
    Option(metavar="N", min=0, help="The price of moving a planned stop to another route.", rich_help_panel=PANEL),
]
Now = Annotated[
    str | None,
    Option(
        metavar="TIME",
        help="Keep what has happened by this time, such as 10:30, and plan nothing new before it.",
        rich_help_panel=PANEL,
    ),
]
Today = Annotated[
    str | None,
    Option(metavar="PERIOD", help="The period that --now is in. The others stay as they are.", rich_help_panel=PANEL),
]
LockStops = Annotated[
    list[str] | None,
    Option(metavar="ID", help="Leave this stop on its route. May be repeated.", rich_help_panel=PANEL),
]
LockRoutes = Annotated[
    list[int] | None,
    Option(metavar="N", min=1, help="Leave the plan's Nth route as it is. May be repeated.", rich_help_panel=PANEL),
]


def what_to_keep(
    start: str | None,
    keep_routes: bool,
    move_cost: float | None,
    now: str | None,
    today: str | None,
    stops: Sequence[str] | None,
    routes: Sequence[int] | None,
) -> dict[str, Any]:
    """The keywords for `Replanning`; none if no flag asks for it."""
    flags = {
        "--keep-routes": ("keep_routes", keep_routes or None),
        "--move-cost": ("move_cost", move_cost),
        "--now": ("now", None if now is None else _time(now)),
        "--today": ("today", today),
        "--lock-stop": ("locked_stops", stops or None),
        "--lock-route": ("locked_routes", [number - 1 for number in routes] if routes else None),
    }
    given = {flag: entry for flag, entry in flags.items() if entry[1] is not None}
    if given and start is None:
        raise InputError(f"{next(iter(given))} is about an earlier plan. Name that with --start PLAN.")
    return dict(given.values())


def _time(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def show_changes(result: Replanned, console: Console) -> None:
    """Stops that only have another time come last, so that they are the first to be cut."""
    say(result.summary, "bold", console)
    changes = sorted(result.changes, key=lambda change: change.kind == "retimed")
    for change in changes[:MAX_CHANGES]:
        say(change.text, "yellow" if change.kind == "dropped" else "", console)
    if (hidden := len(changes) - MAX_CHANGES) > 0:
        say(f"... and {counted(hidden, 'more change')}.", "dim", console)
