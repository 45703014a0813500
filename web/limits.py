"""What the server holds and does at most, and how it says no."""

from attrs import frozen


@frozen(kw_only=True)
class Limits:
    request_bytes: int = 64 << 20
    files: int = 20
    stops: int = 50_000
    problems: int = 20
    waiting_runs: int = 8
    runs: int = 50
    days: int = 1000
    undo_steps: int = 50
    run_seconds: float = 24 * 3600


class Refusal(Exception):
    """A request that is not carried out: an HTTP status, and sentences for the user."""

    def __init__(self, status: int, *faults: str) -> None:
        super().__init__(*faults)
        self.status, self.faults = status, faults
