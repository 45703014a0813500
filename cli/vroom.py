"""`routeloom vroom`."""

import argparse
import sys
import traceback
from functools import cache
from pathlib import Path
from typing import Any, NoReturn

import typer

from .. import __version__, core
from ..core import InputError, Responder, Response
from ..core.native import clock
from .console import note, printable
from .outputs import refuse_overwriting
from .streams import take_output_failure

INTERNAL_ERROR, INPUT_ERROR = 1, 2
MOST_EXPLORATION = 5


class _Flags(argparse.ArgumentParser):
    def __init__(self) -> None:
        super().__init__(
            "routeloom vroom",
            description="Answer a request in VROOM's JSON, as VROOM's command does.",
            epilog="Exit codes: 0 done, 1 internal error, 2 bad input, 3 routing error.",
            allow_abbrev=False,
        )
        add = self.add_argument
        add("inline", nargs="?", metavar="JSON", help="the request; by default it is read from standard input")
        add("-i", "--input", metavar="FILE", help="read the request from this file")
        add("-o", "--output", metavar="FILE", help="write the reply to this file")
        add("-l", "--limit", type=float, metavar="SECONDS", help="how long to take; by default about as long as VROOM")
        add("-x", "--explore", type=int, default=5, metavar="0..5", help="without -l, a lower level ends sooner")
        add("-t", "--threads", type=int, default=4, metavar="N", help="4 by default, and no more than the cores")
        add("-c", "--choose-eta", action="store_true", help="plan mode: time the given steps and name violations")
        add("-g", "--geometry", action="store_true", help="add each route's polyline and distance")
        add("-a", "--host", action="append", default=[], metavar="PROFILE:HOST", help="by default car:localhost")
        add("-p", "--port", action="append", default=[], metavar="PROFILE:PORT", help="by default car:5000")
        add("-r", "--router", default="osrm", help="only osrm is supported")
        add("--seed", type=int, default=1, metavar="N", help="the seed of the search")
        add("-f", "--apply-tsp-fix", action="store_true", help=argparse.SUPPRESS)
        add("-v", "--version", action="version", version=f"routeloom {__version__}")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}.")


def vroom(context: typer.Context) -> None:
    """Answer a request in VROOM's JSON, with VROOM's flags and exit codes."""
    kind = core.registry_with().named(Responder)["vroom"]
    output = None
    try:
        flags = _Flags().parse_args(context.args)
        if flags.output:
            refuse_overwriting([flags.output], [flags.input] if flags.input else [])
        output = flags.output
        response = _respond(flags)
    except InputError as error:
        response = kind.refusal(INPUT_ERROR, " ".join(error.faults))
    except Exception as error:
        traceback.print_exc()
        response = kind.refusal(INTERNAL_ERROR, f"{type(error).__name__}: this failure is a bug in Routeloom.")
    try:
        _write(response, output)
    except InputError as error:
        # The reply is not lost: it goes to standard output instead.
        response = Response(response.code or INPUT_ERROR, response.body, str(error))
        sys.stdout.buffer.write(response.body if output else b"")
    if response.code:
        print(f"[Error] {printable(response.error)}", file=sys.stderr)
    raise typer.Exit(response.code)


def _respond(flags: argparse.Namespace) -> Response:
    settings: dict[str, Any] = {
        "plan_mode": flags.choose_eta,
        "explore": min(flags.explore, MOST_EXPLORATION),
        "hosts": flags.host,
        "ports": flags.port,
    }
    settings |= {key: getattr(flags, key) for key in ("geometry", "limit", "threads", "seed", "router")}
    responder = core.registry_with().build(Responder, {"name": "vroom", **settings}, "flags")
    if flags.output and not Path(flags.output).absolute().parent.is_dir():
        raise InputError(f"{flags.output}: cannot be written: there is no such folder.")
    if flags.input:
        if (request := core.Source.of(flags.input).data) is None:
            raise InputError(f"{flags.input}: cannot be read: it is a folder.")
    else:
        request = flags.inline.encode(errors="surrogateescape") if flags.inline else sys.stdin.buffer.read()
    # Programs that call VROOM take anything on standard error for a failure.
    if sys.stderr.isatty():
        clock.compile_listeners.append(_announce_compiling)
    return responder.respond(request)


@cache
def _announce_compiling() -> None:
    note("Compiling the search for this computer. Later runs start at once.")


def _write(response: Response, output: str | None) -> None:
    if output:
        core.write_atomically(output, response.body)
        return
    sys.stdout.buffer.write(response.body)
    if failure := take_output_failure():
        raise InputError(f"standard output cannot be written: {failure.strerror}.")
