"""Ways to combine algorithms. They take any algorithm, another hybrid too, and know none by name."""

from ...core import Register, hookimpl
from .cooperation import Exchange, Portfolio
from .sequence import StageSequence
from .transfers import Broadcast, Ring, Send, Transfer

__all__ = ["Transfer"]


@hookimpl
def routeloom_components(register: Register) -> None:
    for component in (StageSequence, Portfolio, Exchange, Send, Broadcast, Ring):
        register(component)
