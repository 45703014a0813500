"""Machine code on disk: one file per function, named by a digest of everything that went into it.

Files are never changed, only added and removed, so any number of processes can share the folder.
"""

import hashlib
import os
import pickle
import sys
import tempfile
import time
import uuid
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
import platformdirs
from llvmlite import ir
from numba.core import compiler, config, serialize, sigutils
from numba.core.runtime import rtsys

from ..errors import RouteloomWarning
from . import clock
from .fingerprint import digest_of

UNUSED_DAYS = 60
# It names the files that stay however long they go unused.
KEPT_LIST = "warmed.txt"


def cache_folder() -> Path:
    chosen = os.environ.get("ROUTELOOM_CACHE_DIR")
    return (Path(chosen) if chosen else platformdirs.user_cache_path("routeloom")) / "compiled"


def make_folder(folder: Path) -> None:
    """Make the folder, or raise `OSError` if it cannot be written. Other users may read one that was chosen."""
    folder.mkdir(mode=0o755 if os.environ.get("ROUTELOOM_CACHE_DIR") else 0o700, parents=True, exist_ok=True)
    tempfile.TemporaryFile(dir=folder).close()


def keep_what_is_in_use(folder: Path) -> None:
    """Spare the files now in use from removal until this is next called: an image may run long after it is built."""
    names = sorted(path.name for path in folder.glob("*.bin") if not _is_long_unused(path))
    _store(folder / KEPT_LIST, "\n".join(names).encode())


@cache
def _toolchain() -> str:
    modules = [
        "layout",
        "lowering",
        "dispatch",
        "pipeline",
        "indexing",
        "calls",
        "late_calls",
        "tuples",
        "vectors",
        "vector_code",
        "cache",
    ]
    bridge = [Path(__file__).with_stem(name).read_bytes() for name in modules]
    return digest_of(bridge, numba.__version__, sys.version, config.BOUNDSCHECK, int(config.OPT))


@cache
def _usable(folder: Path) -> bool:
    """Make the folder and clear out what has long been unused."""
    try:
        make_folder(folder)
    except OSError as error:
        message = (
            f"compiled code cannot be kept in {folder} ({error.strerror}), so every run compiles again. "
            "Set ROUTELOOM_CACHE_DIR to a folder that you can write to."
        )
        warnings.warn(message, RouteloomWarning, stacklevel=2)
        return False
    kept = set()
    with suppress(OSError):
        kept = set((folder / KEPT_LIST).read_text("utf-8", "replace").splitlines())
    for path in folder.glob("*.bin"):
        if path.name not in kept and _is_long_unused(path):
            with suppress(OSError):
                path.unlink()
    return True


def _is_long_unused(path: Path) -> bool:
    with suppress(OSError):
        return path.stat().st_mtime < time.time() - UNUSED_DAYS * 86400
    return False


def _store(path: Path, content: bytes) -> None:
    """Write a file whole or not at all. Only its owner may change it, and the umask says who may read it."""
    draft = path.with_name(f"{uuid.uuid4().hex}.bin")
    with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, 0o644)) as file:
        file.write(content)
    os.replace(draft, path)


class DiskCache:
    """What numba's dispatcher asks of a cache. A `merged` function's body is copied into its callers."""

    cache_path = None

    def __init__(self, name: str, digest: str, merged: bool, vet: Callable[[Any], None] | None = None) -> None:
        self.name, self.digest, self.merged, self.vet = name, digest, merged, vet

    def _path(self, signature: Any, codegen: Any) -> Path:
        arguments, result = sigutils.normalize_signature(signature)
        key = digest_of(self.digest, _toolchain(), codegen.magic_tuple(), list(map(str, arguments)), str(result))
        return cache_folder() / f"{self.name}-{key}.bin"

    def load_overload(self, signature: Any, context: Any) -> Any:
        path = self._path(signature, context.codegen())
        rtsys.initialize(context)
        # A missing or damaged file only means compiling again.
        with suppress(Exception):
            library, description, environment, kept, *rest = pickle.loads(_unseal(path.read_bytes()))
            # A named tuple of a script comes back as a copy of its class, which numba would take for another type.
            description.argtypes = tuple(sigutils.normalize_signature(signature)[0])
            kept = kept.replace(args=description.argtypes)
            result = compiler.CompileResult._rebuild(context, library, description, environment, kept, *rest)
            with suppress(OSError):
                path.touch()
            return result
        for listener in tuple(clock.compile_listeners):
            listener()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if self.vet is not None:
            self.vet(result)
        path = self._path(signature, result.codegen)
        if result.library.has_dynamic_globals or not _usable(path.parent):
            return
        with suppress(OSError, pickle.PicklingError):
            (name, kind, (machine_code, bitcode)), *rest = result._replace(type_annotation=None)._reduce()
            content = serialize.dumps(
                ((name, kind, (machine_code, bitcode if self.merged else _outline(bitcode))), *rest)
            )
            _store(path, _checksum(content) + content)


def _outline(bitcode: bytes) -> Any:
    """A module that defines the same symbols with no bodies. Parsing those would be most of the time to load."""
    module = llvm.parse_bitcode(bitcode)
    names = (symbol.name for symbol in (*module.functions, *module.global_variables) if not symbol.is_declaration)
    outline = ir.Module()
    for name in filter(None, names):
        ir.GlobalVariable(outline, ir.IntType(8), name).initializer = ir.IntType(8)(0)
    return llvm.parse_assembly(str(outline)).as_bitcode()


def _checksum(content: bytes) -> bytes:
    return hashlib.blake2b(content, digest_size=16).digest()


def _unseal(sealed: bytes) -> bytes:
    checksum, content = sealed[:16], sealed[16:]
    if checksum != _checksum(content):
        raise ValueError("the cached file is damaged")
    return content
