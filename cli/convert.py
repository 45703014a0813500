"""`routeloom convert`."""

from typing import Annotated

import typer
from typer import Argument

from ..core import Problem
from .inputs import load_problem
from .options import Plugins, ProblemFile, plugins_from, settings_from
from .outputs import Outputs, refuse_overwriting
from .read_flags import ReadFlags, with_read_flags
from .solve import WriteOptions


@with_read_flags
def convert(
    problem: ProblemFile,
    out: Annotated[str, Argument(metavar="OUT", help="Its ending, such as .json or .xlsx, names the format.")],
    *,
    write_option: WriteOptions = None,
    plugin: Plugins = None,
    reading: ReadFlags,
) -> None:
    """Write a problem in another format. With - as OUT, print it as JSON."""
    plugins = plugins_from(plugin)
    outputs = Outputs.checked([out], Problem, settings_from(write_option, "--write-option"), plugins)
    loaded = load_problem(problem, reading, plugins)
    refuse_overwriting(outputs.targets, [*loaded.files, *plugins])
    if failure := outputs.write(loaded.problem):
        raise typer.Exit(failure)
