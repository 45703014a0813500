"""A loopback server that answers the table and route queries of VROOM as osrm-routed does."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise


def metres(a, b):
    """North is longer than south, and both than east, so that any mix-up shows."""
    return round(abs(a[0] - b[0]) * 70_000 + abs(a[1] - b[1]) * (130_000 if b[1] > a[1] else 110_000), 1)


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.queries.append(self.path)
        server.answering.wait()
        *_, service, _, profile, places = self.path.partition("?")[0].split("/")
        points, pace = (
            [tuple(map(float, each.split(","))) for each in places.split(";")],
            0.1 + (profile == "bike") / 10,
        )
        body = {"code": "Ok"}
        if server.lost in points:
            message = f"Could not find a matching segment for coordinate {points.index(server.lost)}"
            body = {"code": "NoSegment", "message": message}
        elif service == "table":
            for key, scale in (("distances", 1), ("durations", pace)):
                body[key] = [
                    [None if a != b == server.island else round(metres(a, b) * scale, 1) for b in points]
                    for a in points
                ]
        else:
            legs = [{"distance": metres(*leg), "duration": round(metres(*leg) * pace, 1)} for leg in pairwise(points)]
            body["routes"] = [{"geometry": f"{profile} through {places}", "legs": legs}]
        data = server.nonsense or json.dumps(body).encode()
        self.send_response(200 if body["code"] == "Ok" else 400)
        self.send_header("Content-Length", str(len(data)))
        self.end_headers()
        self.wfile.write(data)

    def log_message(self, *arguments):
        pass


@contextmanager
def osrm_mock():
    """Its `flags` point both profiles at it, and its `hosts` and `ports` do so for the responder.

    It hangs while its event `answering` is clear.
    """
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        vars(server).update(queries=[], lost=None, island=None, nonsense=None)
        server.answering = threading.Event()
        server.answering.set()
        server.handle_error = lambda *arguments: None
        server.hosts = [f"{profile}:127.0.0.1" for profile in ("car", "bike")]
        server.ports = [f"{profile}:{server.server_port}" for profile in ("car", "bike")]
        server.flags = [f"--host={each}" for each in server.hosts] + [f"--port={each}" for each in server.ports]
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield server
        finally:
            server.answering.set()
            server.shutdown()
            thread.join()
