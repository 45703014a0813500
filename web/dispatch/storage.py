"""The files of the dispatcher's folder. Each is written whole or not at all, and carries a format version."""

import hashlib
import json
import re
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from cattrs import BaseValidationError, Converter, transform_error

from ...core import InputError, write_atomically

FORMAT = 1
T = TypeVar("T")
_DIGEST = re.compile("[0-9a-f]{24}")
_converter = Converter()


def save(path: Path, value: object) -> None:
    document = {"format": FORMAT, **_converter.unstructure(value)}
    _make_folder(path.parent)
    write_atomically(path, json.dumps(document, allow_nan=False, separators=(",", ":")).encode())


def load(path: Path, kind: type[T]) -> T:
    try:
        document = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
    except ValueError as error:
        raise InputError(f"{path}: is damaged: {error}.") from None
    version = document.get("format") if isinstance(document, dict) else None
    if not isinstance(version, int):
        raise InputError(f"{path}: is damaged: it names no format.")
    if version > FORMAT:
        raise InputError(f"{path}: has format {version}, and this release reads up to {FORMAT}. Update Routeloom.")
    try:
        return _converter.structure(document, kind)
    except BaseValidationError as error:
        raise InputError(f"{path}: is damaged: {transform_error(error)[0]}.") from None


class Blobs:
    """Large contents that many states share, such as uploads and problems, each in a file named by its digest."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def put(self, data: bytes) -> str:
        digest = hashlib.sha256(data).hexdigest()[:24]
        if not (path := self._folder / digest).exists():
            _make_folder(self._folder)
            write_atomically(path, data)
        return digest

    def get(self, digest: str) -> bytes:
        if _DIGEST.fullmatch(digest):
            with suppress(OSError):
                return (self._folder / digest).read_bytes()
        raise InputError(f"{self._folder}: the file {digest}, which belongs to this day, cannot be read.")

    def keep_only(self, digests: Collection[str]) -> None:
        for path in self._folder.iterdir():
            if _DIGEST.fullmatch(path.name) and path.name not in digests:
                path.unlink(missing_ok=True)


def _make_folder(folder: Path) -> None:
    try:
        # Customers' addresses are not for the computer's other users.
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}. Name another folder with --data.") from None
