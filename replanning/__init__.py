"""Planning again when orders change, while keeping some of an earlier plan."""

from .changes import Change, Replanned
from .task import Replanning, replan

__all__ = ["Change", "Replanned", "Replanning", "replan"]
