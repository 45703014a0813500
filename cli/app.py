"""The commands, gathered into one program."""

from typing import Annotated

import typer

from .bench import bench
from .check import check
from .convert import convert
from .errors import reporting
from .plugins import plugins
from .recipes import recipes
from .serve import serve
from .solve import solve
from .tune import tune
from .ui import ui
from .vroom import vroom
from .warm import warm

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Exit codes: 0 done, 1 broken rule, 2 bad input, 3 partial plan, 4 a plugin failed.",
)

for command in (solve, check, convert, plugins, recipes, bench, tune, ui, serve, warm):
    app.command()(reporting()(command))
# It reads its own flags, so that a wrong one is answered in JSON.
app.command(add_help_option=False, context_settings={"allow_extra_args": True, "ignore_unknown_options": True})(
    reporting()(vroom)
)


def _print_version(asked: bool) -> None:
    if asked:
        from .. import __version__

        print(f"routeloom {__version__}")
        raise typer.Exit


@app.callback()
def routeloom(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Plan vehicle routes. Start with: routeloom solve orders.xlsx --out plan.html"""
