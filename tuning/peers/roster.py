"""The peers by name."""

from collections.abc import Callable
from importlib import metadata
from typing import NamedTuple

from ...core import InputError
from ...core.errors import suggestion
from . import with_hgs, with_ortools, with_pyvrp, with_vroom
from .scaled import Answer, Task


class Peer(NamedTuple):
    title: str
    package: str
    solve: Callable[[Task], Answer]

    @property
    def version(self) -> str | None:
        """That of its package; `None` if it is not installed."""
        try:
            return metadata.version(self.package)
        except metadata.PackageNotFoundError:
            return None


PEERS = {
    "pyvrp": Peer("PyVRP", "pyvrp", with_pyvrp.solve),
    "vroom": Peer("VROOM", "pyvroom", with_vroom.solve),
    "hgs": Peer("HGS-CVRP", "hygese", with_hgs.solve),
    "ortools": Peer("OR-Tools", "ortools", with_ortools.solve),
}


def installed_peer(name: str) -> Peer:
    if name not in PEERS:
        raise InputError(f'there is no peer "{name}".{suggestion(name, PEERS)}')
    if PEERS[name].version is None:
        raise InputError(f'the peer {name} is not installed: pip install "routeloom[peers]".')
    return PEERS[name]
