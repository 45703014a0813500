"""Addresses from a Nominatim server that the user names.

The usage policy of OpenStreetMap's own server asks for one request a second at most, from one thread, with a User-Agent
that names the application, and for answers to be kept. Every server is treated so, unless the user says otherwise.
"""

import hashlib
import json
import re
import threading
import time
import warnings
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlencode, urlsplit

from attrs import frozen

from ...core import Candidate, Geocoder, InputError, Match, RoadProgress, RouteloomWarning, parameter
from .store import CREDIT, cache_folder

# The policy of the public server tolerates only small, one-off batches.
MOST_FROM_PUBLIC_SERVER = 250
PUBLIC_DOMAINS = (".openstreetmap.org", ".osm.org")
MAX_ANSWER_BYTES = 1 << 20
SAME_PLACE_METRES = 120
# Nominatim's place_rank for a street; a house has a higher one, and a town a lower.
STREET_RANK = 26
_turn = threading.Lock()
_last_request: dict[str, float] = {}


@frozen
class Nominatim(Geocoder):
    """Asks the Nominatim server at `url` for each address that is not in the cache, one at a time."""

    name = "nominatim"
    credit = CREDIT
    url: str = parameter(help="The server's address, such as http://localhost:8080. The addresses go there")
    email: str = parameter("", help="Sent along, so that the server's operator can reach you")
    countries: str = parameter("", help='Search only these countries, such as "ch,li"')
    pause: float = parameter(1.0, at_least=0, at_most=60, help="Seconds between requests")
    timeout: float = parameter(30.0, above=0, at_most=3600, help="Seconds to wait for the server")
    cache_days: float = parameter(90.0, at_least=1, help="How long an answer is good for")

    def check(self) -> None:
        try:
            parts = urlsplit(self.url)
            sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and not parts.username
        except ValueError:
            sound = False
        if not sound or not re.fullmatch(r"[!-~]+", self.url):
            raise InputError("the Nominatim server's address must look like http://localhost:8080.")
        if self._public and self.pause < 1:
            raise InputError("pause: the usage policy of this server allows one request a second at most.")

    @property
    def _public(self) -> bool:
        return f".{urlsplit(self.url).hostname}".rstrip(".").endswith(PUBLIC_DOMAINS)

    @property
    def _root(self) -> str:
        """Without the query, which may hold a key."""
        parts = urlsplit(self.url)
        return f"{parts.scheme}://{parts.netloc}{parts.path.rstrip('/').removesuffix('/search')}"

    def locate(self, addresses: Sequence[str], progress: RoadProgress) -> list[Match]:
        matches = {address: self._recall(address) for address in addresses}
        new = [address for address, match in matches.items() if match is None]
        if self._public and len(new) > MOST_FROM_PUBLIC_SERVER:
            raise InputError(
                f"{len(new):,} new addresses are too many for {self._root}, whose usage policy discourages bulk work."
                f" The limit here is {MOST_FROM_PUBLIC_SERVER}. Use a map file, or a server of your own."
            )
        for done, address in enumerate(new):
            progress(done, len(new))
            body = self._ask(address)
            if (match := _judged(address, body)) is None:
                raise InputError(f"{self._root} did not answer as a Nominatim server does.")
            matches[address] = match
            self._keep(address, body)
        return [match for address in addresses if (match := matches[address])]

    def _request(self, address: str, email: str = "") -> str:
        query = {"q": address, "format": "jsonv2", "addressdetails": 1, "limit": 5}
        query |= {key: value for key, value in (("countrycodes", self.countries), ("email", email)) if value}
        return "&".join(filter(None, (f"{self._root}/search?{urlencode(query)}", urlsplit(self.url).query)))

    def _ask(self, address: str) -> bytes:
        from http.client import HTTPException
        from urllib import request

        # With no handler for redirects, addresses go to the named server and nowhere else.
        opener, local = request.OpenerDirector(), urlsplit(self.url).hostname in ("localhost", "127.0.0.1", "::1")
        for handler in (request.ProxyHandler({} if local else None), request.HTTPHandler(), request.HTTPSHandler()):
            opener.add_handler(handler)
        opener.addheaders = [("User-Agent", "Routeloom (vehicle routing)")]
        with _turn:
            if self._root in _last_request:
                time.sleep(max(0, _last_request[self._root] + self.pause - time.monotonic()))
            try:
                with opener.open(self._request(address, self.email), timeout=self.timeout) as response:
                    status, body = response.status, bytes(response.read(MAX_ANSWER_BYTES))
            except (OSError, HTTPException) as error:
                cause = getattr(error, "reason", error)
                said = getattr(cause, "strerror", None) or type(cause).__name__
                raise InputError(f"the Nominatim server at {self._root} failed: {said}.") from None
            finally:
                _last_request[self._root] = time.monotonic()
        if status != 200:
            advice = " It wants fewer requests, or none: see its usage policy." * (status in (403, 429))
            raise InputError(
                f"the Nominatim server at {self._root} answered HTTP {status}.{advice} Its earlier answers are kept."
            )
        return body

    def _file(self, address: str) -> Path:
        return cache_folder() / "nominatim" / hashlib.sha256(self._request(address).encode()).hexdigest()[:32]

    def _recall(self, address: str) -> Match | None:
        with suppress(OSError):
            if time.time() - (file := self._file(address)).stat().st_mtime < self.cache_days * 86_400:
                return _judged(address, file.read_bytes())
        return None

    def _keep(self, address: str, body: bytes) -> None:
        file = self._file(address)
        try:
            # It tells where the customers are.
            file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            file.write_bytes(body)
        except OSError as error:
            message = f"Nominatim's answers cannot be kept in {file.parent}: {error.strerror}."
            warnings.warn(message, RouteloomWarning, stacklevel=2)


def _judged(address: str, body: bytes) -> Match | None:
    """What an answer says of an address; `None` if it is not Nominatim's."""
    from .geometry import metres

    try:
        if not isinstance(places := json.loads(body), list):
            return None
        found = sorted(((*_doubt(address, place), _candidate(place)) for place in places), key=lambda it: it[0])
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return None
    if not found:
        return Match((), "unsure", "the server knows no such address")
    grade, doubt, best = found[0]
    others = [it for it in found if metres((it[2].lon, it[2].lat), (best.lon, best.lat)) > SAME_PLACE_METRES]
    candidates = (best, *(it[2] for it in others))
    if equals := sum(it[0] == grade for it in others):
        return Match(candidates, "unsure", "; ".join(filter(None, (doubt, f"{equals + 1} places fit equally well"))))
    return Match(candidates, "sure" if not grade else "likely" if grade < 3 else "unsure", doubt)


def _candidate(place: Any) -> Candidate:
    lat, lon = float(place["lat"]), float(place["lon"])
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        raise ValueError
    return Candidate("".join(filter(str.isprintable, place["display_name"][:200])), lat=lat, lon=lon)


def _doubt(address: str, place: Any) -> tuple[int, str]:
    """A grade from 0, for the very house, to 3; and the reason. Nominatim answers with less than it was asked for."""
    from .spelling import WORD, lowered, name_of, numbers_within

    parts, words = place.get("address", {}), WORD.findall(lowered(address))
    if int(place["place_rank"]) < STREET_RANK:
        return 3, "the server found only the area"
    typed = {*words, *map("".join, zip(words, words[1:], strict=False))}  # noqa: RUF007
    if typed.isdisjoint(code for code, _ in numbers_within(parts.get("house_number", ""))):
        return 2, "the server found no house of that number"
    if "road" in parts and name_of(parts["road"]).key not in name_of(address).key:
        return 1, "the server's street has another name"
    return 0, ""
