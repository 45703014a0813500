"""A loopback server that answers as the table service of osrm-routed does, with its default limits."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest


class Table(BaseHTTPRequestHandler):
    def do_GET(self):
        server, url = self.server, urlsplit(self.path)
        server.requests.append(self.path)
        if len(self.path) > server.longest:
            return None
        if server.script and (scripted := server.script.pop(0)):
            return self.answer(*scripted)
        *_, service, version, _, coordinates = url.path.split("/")
        if (service, version) != ("table", "v1"):
            return self.answer(400, {"code": "InvalidService"})
        points = [tuple(map(float, point.split(","))) for point in coordinates.split(";")]
        query = {key: values[0] for key, values in parse_qs(url.query).items()}
        if len(points) < 2:
            return self.answer(400, {"code": "InvalidOptions"})
        if server.lost in points:
            message = f"Could not find a matching segment for coordinate {points.index(server.lost)}"
            return self.answer(400, {"code": "NoSegment", "message": message})
        sources, destinations = (
            [points[int(at)] for at in query[side].split(";")] if side in query else points
            for side in ("sources", "destinations")
        )
        if len(sources) * len(destinations) > server.most**2:
            return self.answer(400, {"code": "TooBig", "message": "Too many table coordinates"})
        server.pairs += len(sources) * len(destinations)
        body = {"code": "Ok"}
        for key, side in (("sources", sources), ("destinations", destinations)):
            body[key] = [{"location": point, "distance": server.offsets.get(point, 3.5)} for point in side]
        for annotation in query.get("annotations", "duration").split(","):
            per_metre = {"distance": 1, "duration": 0.1}[annotation]
            body[f"{annotation}s"] = [
                [
                    None if (a == server.island) != (b == server.island) else self.metres(a, b) * per_metre
                    for b in destinations
                ]
                for a in sources
            ]
        return self.answer(200, body)

    @staticmethod
    def metres(a, b):
        """Points are (lon, lat). North costs more than south, and both more than east, so any mix-up shows."""
        return round(abs(a[0] - b[0]) * 70_000 + abs(a[1] - b[1]) * (130_000 if b[1] > a[1] else 110_000), 1)

    def answer(self, status, body, headers=None):
        data = body if isinstance(body, bytes) else json.dumps(body).encode()
        self.send_response(status)
        for name, value in {"Content-Length": len(data), **(headers or {})}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(data)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    """Its `script` holds (status, body, headers) for the next requests; `None` answers properly."""
    monkeypatch.setenv("ROUTELOOM_CACHE_DIR", str(tmp_path / "cache"))
    with HTTPServer(("127.0.0.1", 0), Table) as running:
        vars(running).update(requests=[], script=[], most=100, pairs=0, island=None, lost=None, offsets={})
        running.url = f"http://127.0.0.1:{running.server_port}"
        running.longest = 25_000
        running.metres = Table.metres
        thread = threading.Thread(target=running.serve_forever, args=(0.01,))
        thread.start()
        yield running
        running.shutdown()
        thread.join()
