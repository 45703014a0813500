"""The real VROOM, from the package pyvroom."""

import json
import resource
import subprocess
import sys
import time
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from .requests import Json

# pyvroom's own `vroom` imports numpy and pandas first, which takes far longer than a small request does.
_BARE = "import sys; sys.path.insert(0, sys.argv[1]); import _vroom; _vroom._main(['vroom', *sys.argv[2:]])"


class Outcome(NamedTuple):
    reply: Json
    status: int
    seconds: float
    cpu_seconds: float


def bare_command() -> list[str]:
    """VROOM's compiled command, started with the least Python around it."""
    spec = find_spec("vroom")
    folder = Path(spec.origin).parent if spec and spec.origin else Path()
    if not any((folder / f"_vroom{suffix}").exists() for suffix in EXTENSION_SUFFIXES):
        raise SystemExit("The comparison needs pyvroom, which the dev extra installs.")
    return [sys.executable, "-I", "-c", _BARE, str(folder)]


def run(command: list[str], request: Json | bytes, *flags: str) -> Outcome:
    """Give a request to VROOM's command or to ours. A command that crashes replies `{}`."""
    given = request if isinstance(request, bytes) else json.dumps(request).encode()
    used, began = _children_seconds(), time.perf_counter()
    done = subprocess.run([*command, *flags], input=given, capture_output=True, check=False)
    seconds = time.perf_counter() - began
    return Outcome(json.loads(done.stdout or "{}"), done.returncode, seconds, _children_seconds() - used)


def vroom(request: Json | bytes, *flags: str) -> Outcome:
    return run(bare_command(), request, *flags)


def _children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
