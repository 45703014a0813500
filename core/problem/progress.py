"""What observers are told of a run."""

from collections.abc import Callable

from attrs import field, frozen

from .plan import Plan


@frozen(kw_only=True)
class Progress:
    """The state of a run. `cost` and `missing` cover all periods; `cost` is `None` until there is a valid solution."""

    seconds: float
    iterations: int
    fraction: float
    time_limit: float | None
    cost: float | None
    missing: int
    period: str | None
    # Since the current period's best solution last improved.
    stalled_seconds: float
    stalled_iterations: int
    _plan: Callable[[], Plan] = field(repr=False)

    def plan(self) -> Plan:
        """The best plan so far. It takes some milliseconds per thousand stops; call it only inside the hook."""
        return self._plan()
