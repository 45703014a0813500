"""The kinds of component that answer requests, or read and write files with the options of `read` and `write`."""

from collections.abc import Mapping
from typing import Any, ClassVar, Literal

from attrs import frozen

from ..component import Component
from ..problem import Problem
from ..problem.plan import Itinerary, Plan
from .source import Source


@frozen
class ColumnUse:
    """What one column of a table was taken for.

    `meaning` is as the option `columns` takes it, such as "demand:kg"; "data" is a column that is only carried through.
    `found_by` is "content" where the title alone would not have done, and "user" where that option said so.
    """

    table: str
    title: str
    meaning: str
    found_by: Literal["title", "content", "user"] = "title"
    examples: tuple[str, ...] = ()


@frozen
class Reader(Component):
    """Reads problems in one format. If it has a parameter `rounding`, the user's choice is passed there too."""

    kind = "reader"
    # Readers are asked from the highest priority down. One that takes almost any text should go below 0.
    priority: ClassVar[int] = 0

    @classmethod
    def recognises(cls, source: Source) -> bool:
        """Whether the content looks like this format, even if faulty. Be quick: look at `source.head`."""
        raise NotImplementedError

    @classmethod
    def adapt(cls, options: dict[str, Any]) -> dict[str, Any]:
        """Turn options given in looser Python forms into the types of the parameters."""
        return options

    def read(self, source: Source) -> Problem:
        """The problem, with the format's default rounding. Faults need not name the file: `read` adds that."""
        raise NotImplementedError

    def read_with_columns(self, source: Source) -> tuple[Problem, tuple[ColumnUse, ...]]:
        """As `read`, with what each column was taken for. Only a reader of tables need define it."""
        return self.read(source), ()


@frozen
class PlanReader(Component):
    """Reads plans, or bare orders of visits, in one format."""

    kind = "plan_reader"
    priority: ClassVar[int] = 0

    @classmethod
    def recognises(cls, source: Source) -> bool:
        """Whether the content looks like this format, even if faulty."""
        raise NotImplementedError

    def read(self, source: Source, problem: Problem) -> Plan | list[Itinerary]:
        raise NotImplementedError


@frozen
class Writer(Component):
    """Renders problems, plans or both. Its `check` runs before a search, so report a missing library there."""

    kind = "writer"
    # In lower case, with the dot. "/" stands for a folder.
    endings: ClassVar[tuple[str, ...]]
    writes: ClassVar[tuple[type[Problem] | type[Plan], ...]] = (Plan,)

    def render(self, item: Any, ending: str) -> bytes:
        """The file's content. `item` is of a class in `writes`, and `ending` is one of `endings`."""
        raise NotImplementedError

    def render_folder(self, item: Any) -> Mapping[str, bytes]:
        """For the ending "/": each file's name and content."""
        raise NotImplementedError


@frozen
class Response:
    """A reply, and the exit code that goes with it. Unless that is 0, `error` says in a line what went wrong."""

    code: int
    body: bytes
    error: str = ""


@frozen
class Responder(Component):
    """Stands in for another program: it answers that program's requests in that program's format."""

    kind = "responder"

    def respond(self, request: bytes) -> Response:
        """The reply to any bytes at all. Bad input gets a refusal, and raises nothing."""
        raise NotImplementedError

    def warm_up(self) -> None:
        """Load or compile all that requests may need, so that a server's first answers are as quick as its later."""

    @classmethod
    def refusal(cls, code: int, message: str) -> Response:
        """An error as the program reports it. Front ends use this for their own errors too."""
        raise NotImplementedError
