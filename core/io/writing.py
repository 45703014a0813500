"""Writing problems and plans with the writer that a file's ending selects."""

import html
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..errors import InputError, PluginError, RouteloomError, suggestion
from ..plugin.registry import registry_with
from ..problem import Problem
from ..problem.plan import Plan, notebook_view
from .kinds import Writer

FilePath = str | os.PathLike[str]
FOLDER = "/"


def render(item: Problem | Plan, ending: str, plugins: Iterable[object] = (), **options: Any) -> bytes:
    """The bytes of a file with this ending, such as ".json". The options are the writer's parameters."""
    if (ending := _dotted(ending)) == FOLDER:
        raise InputError("a folder is not one file: use write.")
    with _blaming(writer := _build(ending, type(item), plugins, options)):
        return writer.render(item, ending)


def write(item: Problem | Plan, path: FilePath, plugins: Iterable[object] = (), **options: Any) -> None:
    """Write a problem or a plan, atomically, in the format that the path's ending names.

    A path that ends with a slash, or is a folder already, gets a folder of files. Other files in it are left alone.
    """
    with _naming(path):
        if (ending := _ending(path)) == FOLDER:
            with _blaming(writer := _build(ending, type(item), plugins, options)):
                files = {Path(path, name): data for name, data in writer.render_folder(item).items()}
            Path(path).mkdir(exist_ok=True)
        else:
            files = {Path(path): render(item, ending, plugins, **options)}
    for file, data in files.items():
        write_atomically(file, data)


@notebook_view.register
def _embedded_html(plan: Plan) -> str | None:
    """The ".html" writer's fragment if it has a method `embed(plan)`, else its page in a frame; `None` without one."""
    try:
        writer = _build(".html", Plan, (), {})
        if embed := getattr(writer, "embed", None):
            return str(embed(plan))
        page = html.escape(writer.render(plan, ".html").decode())
    except InputError:
        return None
    return f'<iframe sandbox="allow-scripts" srcdoc="{page}" style="width:100%;height:720px;border:0"></iframe>'


def find_writer(ending: str, kind: type[Problem] | type[Plan], plugins: Iterable[object] = ()) -> type[Writer]:
    """The writer of problems or plans for an ending. The newest registered wins."""
    if not issubclass(kind, Problem | Plan):
        raise InputError(f"expected a problem or a plan to write, got a {kind.__name__}.")
    ending = _dotted(ending)
    writers = [writer for writer in registry_with(plugins).named(Writer).values() if issubclass(kind, writer.writes)]
    known = {known: writer for writer in writers for known in writer.endings}
    if ending not in known:
        what = "plan" if issubclass(kind, Plan) else "problem"
        form = "a folder" if ending == FOLDER else f'"{ending}"'
        cause = f"a {what} cannot be written as {form}." if ending else "the name needs an ending."
        raise InputError(cause + suggestion("", known))
    return known[ending]


def check_writable(
    path: FilePath, kind: type[Problem] | type[Plan], plugins: Iterable[object] = (), **options: Any
) -> None:
    """Raise now the `InputError` that `write` would raise later for this path. Leaves nothing behind."""
    with _naming(path):
        _build(_ending(path), kind, plugins, options)
        if target := Path(path, "any") if Path(path).is_dir() else _target(path):
            with _scratch_beside(target) as scratch:
                scratch.touch(exist_ok=False)


def write_atomically(path: FilePath, data: bytes) -> None:
    """Write the whole file or leave the old one as it was. Links are followed and permissions are kept."""
    with _naming(path):
        target = _target(path)
        if target is None:
            Path(path).write_bytes(data)
            return
        with _scratch_beside(target) as scratch:
            with scratch.open("xb") as file:
                if target.exists():
                    shutil.copymode(target, scratch)
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            scratch.replace(target)


def _ending(path: FilePath) -> str:
    if os.fspath(path).endswith(("/", os.sep)) or (Path(path).is_dir() and not Path(path).suffix):
        if Path(path).is_file():
            raise InputError("cannot be written: it is a file, not a folder.")
        return FOLDER
    _target(path)
    return Path(path).suffix


def _dotted(ending: str) -> str:
    return ending if ending in ("", FOLDER) else "." + ending.lower().removeprefix(".")


def _build(ending: str, kind: type[Problem] | type[Plan], plugins: Iterable[object], options: dict[str, Any]) -> Writer:
    plugins = tuple(plugins)
    name = find_writer(ending, kind, plugins).name
    return registry_with(plugins).build(Writer, {**options, "name": name})


def _target(path: FilePath) -> Path | None:
    """The file to replace; `None` for a pipe or device, which is written in place."""
    given = Path(path)
    if given.is_dir():
        raise InputError("cannot be written: it is a folder.")
    if given.exists() and not os.access(given, os.W_OK):
        raise InputError("cannot be written: it is read-only.")
    if given.exists() and not given.is_file():
        return None
    target = Path(os.path.realpath(given))
    if not target.parent.is_dir():
        raise InputError(f"cannot be written: there is no folder {target.parent}.")
    return target


@contextmanager
def _scratch_beside(target: Path) -> Iterator[Path]:
    scratch = target.with_name(f".routeloom-{secrets.token_hex(6)}.tmp")
    try:
        yield scratch
    finally:
        scratch.unlink(missing_ok=True)


@contextmanager
def _blaming(writer: Writer) -> Iterator[None]:
    try:
        yield
    except (RouteloomError, Warning):
        raise
    except Exception as error:
        raise PluginError(f"the writer {writer.name} failed: {error!r}") from error


@contextmanager
def _naming(path: FilePath) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.at(str(path)) from None
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}.") from None
