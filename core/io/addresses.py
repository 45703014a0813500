"""Turning addresses into coordinates. As with roads, only the caller can name the geocoder; a problem file cannot."""

import warnings
from collections.abc import Sequence
from typing import ClassVar, Literal

from attrs import field, frozen

from ..component import Component, parameter
from ..errors import InputError, PluginError, RouteloomError, RouteloomWarning
from .roads import RoadProgress

_ACCEPTED = {"sure": ("sure",), "likely": ("sure", "likely"), "any": ("sure", "likely", "unsure")}


@frozen
class Candidate:
    """A place that an address may mean."""

    label: str
    lat: float = field(kw_only=True)
    lon: float = field(kw_only=True)

    def __str__(self) -> str:
        return f"{self.label} ({self.lat:.5f},{self.lon:.5f})"


@frozen
class Match:
    """A geocoder's answer for one address, with the best candidate first.

    It is "likely" if that candidate is probably right or close, and "unsure" if it may be far off or there is none.
    Unless it is "sure", `doubt` says why, as a phrase.
    """

    candidates: tuple[Candidate, ...]
    confidence: Literal["sure", "likely", "unsure"] = "sure"
    doubt: str = ""


@frozen
class Geocoder(Component):
    """Finds where addresses lie."""

    kind = "geocoder"
    # Whose data the coordinates are.
    credit: ClassVar[str] = ""
    accept: str = parameter(
        "likely", choices=tuple(_ACCEPTED), help="The least certain matches to take. Any doubt gives a warning"
    )

    def locate(self, addresses: Sequence[str], progress: RoadProgress) -> list[Match]:
        """A match for each address, which is one line of text. Slow work calls `progress(done, total)`."""
        raise NotImplementedError


@frozen
class AddressDoubt:
    """An address without a sure match. `where` names its row; if `taken`, the first candidate was used."""

    where: str
    id: str
    address: str
    cause: str
    candidates: tuple[Candidate, ...]
    taken: bool

    def __str__(self) -> str:
        if self.taken:
            outcome, others = f"was placed at {self.candidates[0]}", self.candidates[1:]
        else:
            outcome, others = "was not placed", self.candidates
        listed = f" {'Other candidates' if self.taken else 'Candidates'}: {'; '.join(map(str, others))}."
        return f'{self.where}: "{self.address}" {outcome}: {self.cause}.{listed if others else ""}'


class AddressError(InputError):
    """Some addresses could not be placed. `doubts` holds those, and the doubtful ones that were."""

    doubts: tuple[AddressDoubt, ...] = ()

    def saying(self, *faults: str) -> "AddressError":
        """The same doubts, with other sentences."""
        error = AddressError(*faults)
        error.doubts = self.doubts
        return error


class AddressWarning(RouteloomWarning):
    """An address was placed at a guess."""

    @property
    def doubt(self) -> AddressDoubt:
        found: AddressDoubt = self.args[0]
        return found


class Locator:
    """The caller's geocoder, as a reader finds it in `Source.locator`. It tells the user of every doubt."""

    def __init__(self, geocoder: Geocoder, progress: RoadProgress | None = None) -> None:
        self._geocoder, self._progress = geocoder, progress or (lambda done, total: None)
        self.doubts: list[AddressDoubt] = []
        self.credit = ""

    def place(self, rows: Sequence[tuple[str, str, str]]) -> list[Match]:
        """For each row's name, id and address, a match whose first candidate is to be used; or an `AddressError`."""
        self.credit = self._geocoder.credit
        texts = list(dict.fromkeys(address for _, _, address in rows))
        try:
            matches = dict(zip(texts, self._geocoder.locate(texts, self._progress), strict=True))
        except (RouteloomError, Warning):
            raise
        except Exception as error:
            raise PluginError(f"the geocoder {self._geocoder.name} failed: {error!r}") from error
        for where, identifier, address in rows:
            match = matches[address]
            taken = bool(match.candidates) and match.confidence in _ACCEPTED[self._geocoder.accept]
            if not taken or match.confidence != "sure":
                cause = match.doubt or ("the match is doubtful" if match.candidates else "it was not found")
                self.doubts.append(doubt := AddressDoubt(where, identifier, address, cause, match.candidates, taken))
                if taken:
                    warnings.warn(AddressWarning(doubt), stacklevel=2)
        if faults := [str(doubt) for doubt in self.doubts if not doubt.taken]:
            advice = 'Correct each address, fill in its row\'s lat and lon, or give --place "ID=LAT,LON".'
            refusal = AddressError(*faults[:-1], f"{faults[-1]} {advice}")
            refusal.doubts = tuple(self.doubts)
            raise refusal
        return [matches[address] for _, _, address in rows]
