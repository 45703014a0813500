"""One request to OSRM's table service, with its retries."""

import hashlib
import json
import re
import time
from typing import Any
from urllib.parse import quote, urlsplit

import numpy as np
from numpy.typing import NDArray

from ...core import InputError

LONGEST_PAUSE = 60
# With its default options, osrm-routed hangs up on a request of over 25 KB. A place takes up to 27 bytes of one.
LONGEST_SIDE = 350
# No server is thought to hang up on a request this short because of its length.
_SHORT_REQUEST_BYTES = 4096
_PASSING = (408, 429, 500, 502, 503, 504)
Floats = NDArray[np.float64]


class TooBig(Exception):
    """The server takes fewer places at once."""


class NoSegment(Exception):
    """A point, if the server says which, is near no road."""

    def __init__(self, point: int | None) -> None:
        self.point = point


def check_address(url: str) -> None:
    try:
        parts = urlsplit(url)
        sound = (
            parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and re.fullmatch(r"[!-~]+", url)
        )
    except ValueError:
        sound = False
    if not sound:
        raise InputError("the OSRM server's address must look like http://localhost:5000.")
    if parts.username is not None:
        raise InputError("the OSRM server's address cannot hold a user name or password.")


class Client:
    def __init__(self, url: str, mode: str, retries: int, pause: float, timeout: float) -> None:
        parts = urlsplit(url)
        root = f"{parts.scheme}://{parts.netloc}{parts.path.rstrip('/')}"
        # The address's own query may hold a key, so it is sent but never shown or stored.
        self._query = f"&{parts.query}" if parts.query else ""
        self._service = f"{root}/table/v1/{quote(mode, safe='')}"
        # It may also change the answers, as exclude=toll does, so its digest tells the cache which are whose.
        self.cache_key = f"{self._service}#{hashlib.sha256(parts.query.encode()).hexdigest()[:16]}"
        self.name = f"the OSRM server at {root}"
        self._retries, self._pause, self._timeout = retries, pause, timeout
        self._opener = _opener(local=parts.hostname in ("localhost", "127.0.0.1", "::1"))

    def table(
        self, points: NDArray[np.int64], sources: NDArray[np.intp], destinations: NDArray[np.intp]
    ) -> tuple[Floats, Floats, Floats]:
        """Metres and seconds between points (lon, lat, in millionths), and each point's metres to a road.

        The last is NaN for a point of which the answer says nothing.
        """
        asked = np.union1d(sources, destinations)
        coordinates = ";".join(f"{lon / 1e6:.6f},{lat / 1e6:.6f}" for lon, lat in points[asked].tolist())
        rows, columns = (";".join(map(str, np.searchsorted(asked, side))) for side in (sources, destinations))
        query = f"sources={rows}&destinations={columns}&annotations=distance,duration&generate_hints=false"
        shape = (len(sources), len(destinations))
        status, answer = self._ask(
            f"{self._service}/{coordinates}?{query}{self._query}", 100 * len(asked) ** 2 + (1 << 20)
        )
        code, message = answer.get("code"), str(answer.get("message") or "")
        if code == "TooBig" or status in (413, 414, 431):
            raise TooBig
        if code == "NoSegment":
            named = re.search(r"coordinate (\d{1,4})$", message)
            raise NoSegment(int(asked[int(named[1])]) if named and int(named[1]) < len(asked) else None)
        if code == "NoTable":
            return np.full(shape, np.inf), np.full(shape, np.inf), np.full(len(points), np.nan)
        if code != "Ok" or status != 200:
            said = "".join(filter(str.isprintable, f"{code} {message}"[:200])).strip() if code else f"HTTP {status}"
            hint = "" if code else " Is this the address of OSRM itself, without /table? Redirects are not followed."
            raise InputError(f"{self.name} gave no table: {said}.{hint}")
        offsets = np.full(len(points), np.nan)
        offsets[destinations] = _offsets(answer, "destinations", len(destinations))
        offsets[sources] = _offsets(answer, "sources", len(sources))
        return self._matrix(answer, "distances", shape), self._matrix(answer, "durations", shape), offsets

    def _matrix(self, answer: dict[str, Any], key: str, shape: tuple[int, int]) -> Floats:
        try:
            values = np.array(answer[key], dtype=np.float64)
        except (KeyError, TypeError, ValueError, OverflowError):
            values = np.empty(0)
        # Two points on one stretch of road can come out a hair below zero.
        if values.shape != shape or (values < -10).any():
            raise InputError(f"{self.name} gave no sound table of {key}, {shape[0]} by {shape[1]}.")
        return np.where(np.isnan(values), np.inf, np.maximum(values, 0))

    def _ask(self, url: str, most_bytes: int) -> tuple[int, dict[str, Any]]:
        from http.client import HTTPException

        tries = 0
        while True:
            wait, tries, hung_up = self._pause * 2**tries, tries + 1, False
            try:
                status, asked_wait, body = self._get(url, most_bytes)
                if status not in _PASSING:
                    return status, _parsed(body)
                failure, wait = f"HTTP {status}", max(wait, asked_wait)
            except (OSError, HTTPException) as error:
                cause = getattr(error, "reason", error)
                failure = getattr(cause, "strerror", None) or ("timed out" if isinstance(cause, TimeoutError) else "")
                failure = failure or type(cause).__name__
                hung_up = isinstance(cause, ConnectionResetError | ConnectionAbortedError | BrokenPipeError)
            if tries > self._retries:
                if hung_up and len(url) > _SHORT_REQUEST_BYTES:
                    raise TooBig
                raise InputError(f"{self.name} failed {'once' if tries == 1 else f'{tries} times'}: {failure}.")
            time.sleep(min(wait, LONGEST_PAUSE))

    def _get(self, url: str, most_bytes: int) -> tuple[int, float, bytes]:
        """The status, the seconds that the server asks us to wait, and the body."""
        from http.client import IncompleteRead

        deadline, body = time.monotonic() + self._timeout, bytearray()
        with self._opener.open(url, timeout=self._timeout) as response:
            while chunk := response.read1(1 << 16):
                body += chunk
                if len(body) > most_bytes:
                    raise InputError(f"{self.name} sent far more than a table of this size takes.")
                if time.monotonic() > deadline:
                    raise TimeoutError
            if response.length:
                raise IncompleteRead(b"")
            wait = response.headers.get("Retry-After", "")
            return response.status, float(wait) if re.fullmatch(r"[0-9]{1,9}", wait) else 0.0, bytes(body)


def _opener(*, local: bool) -> Any:
    """Speaks HTTP only and follows no redirect, so that coordinates go to the given address and nowhere else."""
    from urllib import request

    opener = request.OpenerDirector()
    for handler in (request.ProxyHandler({} if local else None), request.HTTPHandler(), request.HTTPSHandler()):
        opener.add_handler(handler)
    opener.addheaders = [("User-Agent", "Routeloom")]
    return opener


def _parsed(body: bytes) -> dict[str, Any]:
    try:
        answer = json.loads(body)
    except (ValueError, RecursionError):
        return {}
    return answer if isinstance(answer, dict) else {}


def _offsets(answer: dict[str, Any], side: str, count: int) -> Floats:
    try:
        return np.array([waypoint["distance"] for waypoint in answer[side]], dtype=np.float64).reshape(count)
    except (KeyError, TypeError, ValueError, OverflowError):
        return np.full(count, np.nan)
