"""A map file, and the folders in the cache that hold what was made from it."""

import hashlib
import os
import shutil
import sys
import tempfile
from collections.abc import Callable
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path

from attrs import frozen

from ...core import InputError

CREDIT = "© OpenStreetMap contributors"
ENDINGS = (".pbf", ".osm", ".osm.bz2", ".osm.gz")


def require(*modules: str) -> None:
    """Raise `InputError` unless these libraries of the extra `maps` are installed."""
    missing = [module for module in modules if find_spec(module) is None]
    if "osrm" in missing and sys.version_info < (3, 12):
        raise InputError(
            f"roads from a map file need Python 3.12 or later, and this is {sys.version.split()[0]}: OSRM's package,"
            ' osrm-bindings, has no wheel for it. Install Routeloom with its "maps" extra on a newer Python.'
            " On this one, a map can still give addresses beside --osrm or --durations."
        )
    if missing:
        names = " and ".join("osrm-bindings" if module == "osrm" else module for module in missing)
        raise InputError(f'a map file needs {names}: install Routeloom with its "maps" extra.')


def cache_folder() -> Path:
    from platformdirs import user_cache_path

    return Path(os.environ.get("ROUTELOOM_CACHE_DIR") or user_cache_path("routeloom")).absolute()


@frozen
class MapFile:
    """`name` is as the user gave it. `path` is absolute, since libosmium would fetch a name that looks like a URL."""

    name: str
    path: Path

    @classmethod
    def at(cls, name: str) -> "MapFile":
        path = Path(name).expanduser().absolute()
        if not os.path.isfile(path):
            raise InputError(f"{name}: there is no such file. A map is a file on this computer, like region.osm.pbf.")
        if not path.name.endswith(ENDINGS):
            raise InputError(f"{name}: a map is an OpenStreetMap file, whose name ends in {', '.join(ENDINGS)}.")
        return cls(name, path)

    def made(self, product: str, make: Callable[[Path], None]) -> Path:
        """The folder of a product of this file's content. If there is none, `make` fills an empty one first.

        The folder gets its name only when it is complete, so a run cut short leaves nothing to mislead the next.
        """
        try:
            status = self.path.stat()
            digest = _digest(self.path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
        except OSError as error:
            raise InputError(f"{self.name}: cannot be read: {error.strerror}.") from None
        folder = cache_folder() / "maps" / digest / product
        if folder.is_dir():
            return folder
        scratch = None
        try:
            folder.parent.mkdir(parents=True, exist_ok=True)
            scratch = Path(tempfile.mkdtemp(prefix="unfinished-", dir=folder.parent))
            make(scratch)
            scratch.rename(folder)
        except OSError as error:
            # Another process may have finished the same work first.
            if not folder.is_dir():
                raise InputError(
                    f"{self.name}: cannot be prepared in {folder.parent}: {error.strerror or error}."
                    " ROUTELOOM_CACHE_DIR names another folder."
                ) from None
        finally:
            if scratch:
                shutil.rmtree(scratch, ignore_errors=True)
        return folder


@lru_cache(16)
def _digest(path: Path, *version: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:24]


def damaged(folder: Path, error: Exception) -> InputError:
    return InputError(
        f"the prepared map in {folder} cannot be used ({error}). Delete that folder, and it is made anew."
    )
