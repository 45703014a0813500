"""Trials of `routeloom serve`."""

import json
import random
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import NamedTuple

import httpx
import psutil

from .judging import differences, violations
from .requests import Json, random_request, with_routes, with_shuffled_routes
from .trials import ours

MAX_TASKS = 100


class Running(NamedTuple):
    address: str
    process: subprocess.Popen[str]

    def resident_mib(self) -> float:
        """Of the server and its workers together."""
        server = psutil.Process(self.process.pid)
        return float(sum(each.memory_info().rss for each in (server, *server.children())) / 2**20)


@contextmanager
def server(*flags: str) -> Iterator[Running]:
    command = [sys.executable, "-m", "routeloom", "serve", "--port", "0", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout is not None
            if not (address := process.stdout.readline().strip()):
                raise SystemExit("The server did not start.")
            yield Running(address, process)
        finally:
            process.terminate()


def timed_post(client: httpx.Client, address: str, request: Json) -> tuple[Json, float]:
    body, began = json.dumps(request).encode(), time.perf_counter()
    reply = client.post(address, content=body).json()
    return reply, time.perf_counter() - began


def wrong_answer(client: httpx.Client, address: str, seed: int) -> str | None:
    """Send one request, good or bad, to a server that takes `MAX_TASKS`. Returns what is wrong with the answer."""
    chance, request = random.Random(seed), random_request(seed, 10, 40)
    kind = chance.choice(("solve", "solve", "solve", "plan", "cut short", "spoilt", "too large", "no tasks"))
    status, code, body = 400, 2, None
    if kind == "solve":
        status, code, request = 200, 0, request | {"options": {"x": chance.randint(0, 5)}}
    elif kind == "plan":
        request = with_shuffled_routes(request, seed) | {"options": {"c": True}}
        code = ours(request, plan_mode=True)["code"]
        status = 400 if code else 200
    elif kind == "cut short":
        body = json.dumps(request).encode()[: chance.randrange(500)]
    elif kind == "spoilt":
        key = chance.choice(("id", "capacity", "time_window", "start_index", "speed_factor", "breaks", "costs"))
        chance.choice(request["vehicles"])[key] = chance.choice((-1, None, "7", [[-1]], True))
    elif kind == "too large":
        status, code, request = (
            413,
            4,
            request | {"jobs": [{"id": n, "location_index": 0} for n in range(MAX_TASKS + 1)]},
        )
    else:
        request = {key: request[key] for key in ("vehicles", "matrices")}
    response = client.post(address, content=json.dumps(request).encode() if body is None else body)
    reply = response.json()
    if (response.status_code, reply["code"]) != (status, code):
        return f"{seed} ({kind}): HTTP {response.status_code} with {str(reply)[:200]}"
    if code:
        return None if reply["error"] else f"{seed} ({kind}): no message"
    # A reply that belonged to another request would not survive this either.
    judged = ours(request if kind == "plan" else with_routes(request, reply), plan_mode=True)
    if kind == "plan":
        return next(differences(reply, judged), None)
    if judged["code"] or violations(judged) or judged["summary"]["cost"] != reply["summary"]["cost"]:
        return f"{seed} ({kind}): plan mode does not confirm the reply"
    return None


def wrong_answers(address: str, seeds: range, clients: int) -> list[str]:
    with httpx.Client(timeout=600, trust_env=False) as client, ThreadPoolExecutor(clients) as threads:
        return list(filter(None, threads.map(lambda seed: wrong_answer(client, address, seed), seeds)))
