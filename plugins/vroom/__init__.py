"""VROOM's JSON: reading and writing it, and answering its requests as its command does."""

from ...core import Register, hookimpl
from .formats import VroomPlanReader, VroomReader, VroomWriter
from .responder import VroomResponder
from .rules import RoadDistance, TaskTime


@hookimpl
def routeloom_components(register: Register) -> None:
    for component in (VroomReader, VroomPlanReader, VroomWriter, VroomResponder, TaskTime, RoadDistance):
        register(component)
