"""The Nominatim geocoder, against a loopback server that answers as its search endpoint does."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlsplit

import pytest
from attrs import frozen

import routeloom
from routeloom import InputError
from routeloom.core import Geocoder, Match
from routeloom.plugins.maps import Nominatim, nominatim
from routeloom.testing import check_component


def place(lat=45.0, rank=30, **address):
    return {"lat": str(lat), "lon": "-30.0", "place_rank": rank, "display_name": f"At {lat}", "address": address}


HOUSE = {"road": "Oak Road", "house_number": "12a"}


class Search(BaseHTTPRequestHandler):
    def do_GET(self):
        url = urlsplit(self.path)
        self.server.requests.append(
            {"path": url.path, "agent": self.headers["User-Agent"], **dict(parse_qsl(url.query))}
        )
        status, body = self.server.script.pop(0) if self.server.script else (200, [place(**HOUSE)])
        self.send_response(status)
        self.send_header("Location", "/elsewhere")
        self.end_headers()
        self.wfile.write(body if isinstance(body, bytes) else json.dumps(body).encode())

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    """Its `script` holds (status, body) for the next requests. Pauses are noted in `slept`, and take no time."""
    with HTTPServer(("127.0.0.1", 0), Search) as running:
        vars(running).update(requests=[], script=[], slept=[], url=f"http://127.0.0.1:{running.server_port}")
        clock = SimpleNamespace(time=nominatim.time.time, monotonic=lambda: 0, sleep=running.slept.append)
        for name, value in (("time", clock), ("cache_folder", lambda: tmp_path), ("_last_request", {})):
            monkeypatch.setattr(nominatim, name, value)
        thread = threading.Thread(target=running.serve_forever, args=(0.01,))
        thread.start()
        yield running
        running.shutdown()
        thread.join()


def locate(server, *addresses, **options):
    return Nominatim(url=server.url, **options).locate(addresses, lambda done, total: None)


def test_it_names_itself_pauses_and_keeps_the_answers(server):
    addresses = ["12a Oak Road", "12 A Oak Rd, Ashby & Birley", "Oak Road 12a"]
    first = locate(server, *addresses, email="desk@example.org", countries="gb")
    assert [match.confidence for match in first] == ["sure"] * 3
    assert [request["q"] for request in server.requests] == addresses
    sent = {"path": "/search", "format": "jsonv2", "email": "desk@example.org", "countrycodes": "gb"}
    assert sent.items() <= server.requests[0].items()
    assert server.requests[0]["agent"].startswith("Routeloom")
    assert server.slept == [1, 1]
    assert locate(server, *addresses, countries="gb") == first
    assert len(server.requests) == 3


@pytest.mark.parametrize(
    ("answer", "confidence", "doubt"),
    [
        ([], "unsure", "no such address"),
        ([place(rank=16)], "unsure", "only the area"),
        ([place(rank=26, road="Oak Road")], "likely", "no house of that number"),
        ([place(road="Elm Road", house_number="12a")], "likely", "another name"),
        ([place(**HOUSE), place(46, **HOUSE)], "unsure", "2 places fit equally well"),
        ([place(**HOUSE), place(45.0001, **HOUSE), place(46, rank=26)], "sure", ""),
    ],
)
def test_an_answer_is_judged(server, answer, confidence, doubt):
    server.script = [(200, answer)]
    [match] = locate(server, "12a Oak Road")
    assert (match.confidence, doubt in match.doubt) == (confidence, True)


@pytest.mark.parametrize(
    ("status", "body", "fault"),
    [
        (429, [], "HTTP 429. It wants fewer requests"),
        (302, [], "HTTP 302"),
        (200, b"<html>", "did not answer as a Nominatim server does"),
        (200, [place(lat=91)], "did not answer as a Nominatim server does"),
    ],
)
def test_a_refusal_ends_the_asking_and_a_later_run_resumes(server, status, body, fault):
    server.script = [(200, [place(**HOUSE)]), (status, body)]
    with pytest.raises(InputError, match=fault):
        locate(server, "one", "two", "three")
    locate(server, "one", "two", "three")
    assert [request["q"] for request in server.requests] == ["one", "two", "two", "three"]


def test_the_limits_of_a_public_server(server, monkeypatch):
    monkeypatch.setattr(nominatim, "PUBLIC_DOMAINS", (".127.0.0.1",))
    with pytest.raises(InputError, match="one request a second"):
        Nominatim(url=server.url, pause=0.5).check()
    with pytest.raises(InputError, match="251 new addresses are too many"):
        locate(server, *map(str, range(251)))
    assert server.requests == []


def test_the_command_line(server, run):
    Path("day.csv").write_text("id,address,phone\na,12a Oak Road,555\nb,12a Oak Road,556")
    assert "© OpenStreetMap" in run(f"convert day.csv day.json --depot 45.1,-30 --nominatim {server.url}")
    assert [(stop.lat, stop.lon) for stop in routeloom.read("day.json").stops] == [(45, -30)] * 2
    assert [request["q"] for request in server.requests] == ["12a Oak Road"]
    assert "must look like" in run("convert day.csv day.json --depot 45.1,-30 --nominatim nonsense", code=2)


def test_it_passes_the_checks_for_plugins_and_a_faulty_geocoder_does_not(server):
    @frozen
    class Bold(Geocoder):
        """Is sure of nothing at all."""

        name = "bold"

        def locate(self, addresses, progress):
            return [Match(())] * len(addresses)

    check_component(Nominatim(url=server.url))
    with pytest.raises(AssertionError, match='it must be "unsure"'):
        check_component(Bold)
