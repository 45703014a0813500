"""Faults and doubts, gathered so that the user hears of all of them at once."""

import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

from ....core import InputError, RouteloomWarning

MAX_FAULTS = 200
MAX_DOUBTS_OF_A_KIND = 5


class Findings:
    def __init__(self) -> None:
        self.faults: list[str] = []
        self._refusal: InputError | None = None
        self._doubts: dict[str, list[str]] = defaultdict(list)

    def fault(self, place: str, cause: str) -> None:
        self.faults.append(f"{place}: {cause}" if place else cause)
        if len(self.faults) > MAX_FAULTS:
            self.faults[-1] = f"there are more faults than these {MAX_FAULTS}."
            self.refuse_if_faulty()

    def doubt(self, kind: str, place: str, cause: str) -> None:
        """Note a warning. Only the first few of each `kind` are spelled out."""
        self._doubts[kind].append(f"{place}: {cause}" if place else cause)

    @contextmanager
    def at(self, place: str) -> Iterator[None]:
        """Note the faults that the block raises, and go on after it."""
        try:
            yield
        except InputError as error:
            if error is self._refusal:
                raise
            for cause in error.faults:
                self.fault(place, cause)

    def refuse_if_faulty(self) -> None:
        if self.faults:
            self._refusal = InputError(*dict.fromkeys(self.faults))
            raise self._refusal

    def warn(self) -> None:
        for noted in self._doubts.values():
            doubts = list(dict.fromkeys(noted))
            told = doubts[:MAX_DOUBTS_OF_A_KIND]
            if len(doubts) > len(told):
                told[-1] += f" There are {len(doubts) - len(told):,} more like this."
            for doubt in told:
                warnings.warn(doubt, RouteloomWarning, stacklevel=2)
        self._doubts.clear()
