"""What a reader reads: a file, a folder, uploaded bytes or a Python object."""

import os
from collections.abc import Callable, Mapping
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from attrs import field, frozen

from ..errors import InputError
from .addresses import Locator
from .text import decode_text, peek_text

MAX_FILE_BYTES = 1 << 30
HEAD_BYTES = 1 << 16


@frozen(eq=False)
class Source:
    """One of: a file's `data`; a folder's `files`, each loaded when called; a Python `value`.

    A `confined` source is an upload. Its reader must not touch the disk or the network, whatever its options say.
    If the caller has named a geocoder, `locator` places addresses.
    """

    name: str
    data: bytes | None = field(default=None, kw_only=True, repr=False)
    files: Mapping[str, Callable[[], "Source"]] | None = field(default=None, kw_only=True, repr=False)
    value: Any = field(default=None, kw_only=True, repr=False)
    path: Path | None = field(default=None, kw_only=True)
    confined: bool = field(default=False, kw_only=True)
    locator: Locator | None = field(default=None, kw_only=True, repr=False)
    # The caller's plugins, and the rules that it will add to the problem: a table has columns for them.
    plugins: tuple[object, ...] = field(default=(), kw_only=True, repr=False)
    rules: tuple[Any, ...] = field(default=(), kw_only=True, repr=False)

    @classmethod
    def of(cls, source: Any, name: str | None = None) -> "Source":
        """Wrap a path, bytes, a mapping of file names to bytes (an uploaded folder) or any other object."""
        if isinstance(source, Source):
            return source
        if isinstance(source, str | os.PathLike):
            return cls._open(Path(source), name or str(source))
        if isinstance(source, bytes | bytearray | memoryview):
            return cls._holding(bytes(source), name or "upload", None)
        if isinstance(source, Mapping) and source and all(isinstance(data, bytes) for data in source.values()):
            files = {str(file): partial(cls.of, data, str(file)) for file, data in source.items()}
            return cls(name or "upload", files=files, confined=True)
        return cls(name or "", value=source)

    @classmethod
    def _open(cls, path: Path, name: str) -> "Source":
        try:
            if path.is_dir():
                inside = sorted(file for file in path.iterdir() if file.is_file())
                return cls(name, files={file.name: partial(cls._open, file, str(file)) for file in inside}, path=path)
            _check_size(path.stat().st_size, name)
            with path.open("rb") as file:
                # A pipe has no size, and may have no end.
                data = file.read() if path.is_file() else file.read(MAX_FILE_BYTES + 1)
        except (OSError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError(f"{name}: cannot be read: {getattr(error, 'strerror', None) or error}.") from None
        return cls._holding(data, name, path)

    @classmethod
    def _holding(cls, data: bytes, name: str, path: Path | None) -> "Source":
        _check_size(len(data), name)
        return cls(name, data=data, path=path, confined=path is None)

    @property
    def stem(self) -> str:
        """The name without folders or ending: a default name for the problem."""
        return Path(self.name).stem

    @cached_property
    def head(self) -> str:
        """The first 64 KiB as text, decoded leniently; empty unless this is a file."""
        return peek_text(self.data or b"", HEAD_BYTES)

    @cached_property
    def text(self) -> str:
        """The whole file as text."""
        return decode_text(self.data or b"")


def _check_size(size: int, name: str) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"{name}: the file is larger than the limit of {MAX_FILE_BYTES >> 20:,} MiB.")
