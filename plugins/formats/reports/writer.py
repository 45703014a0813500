"""What the writers of this folder have in common."""

from attrs import frozen

from ....core import Plan, Writer, parameter
from .briefing import Briefing, brief


@frozen
class BriefingWriter(Writer):
    times: str = parameter("auto", choices=("auto", "clock", "number"), help="Show a time as 08:30 or as 510")

    def render(self, item: Plan, ending: str) -> bytes:
        return self.present(brief(item, self.times), ending)

    def present(self, briefing: Briefing, ending: str) -> bytes:
        raise NotImplementedError
