"""How much speed the search loses to being watched in `routeloom ui`.

    python benchmarks/watching.py [--threads N] [--repeats N] [--iterations N]

The same search (problem, seed, threads and iterations) is run by turns as a plain `routeloom.solve`, and in the server
with a headless Chromium showing it. Needs the dev extra, and chromium on PATH.

The speed lost is only as good as the machine is quiet. Processor time suffers less from other work, so that is given
too: what the server spends beyond the plain search, and the share of one core that the browser takes.
"""

import argparse
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import httpx
import psutil
from playwright.sync_api import Browser, sync_playwright

import routeloom

QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update"]


@contextmanager
def server() -> Iterator[str]:
    command = [sys.executable, "-m", "routeloom", "ui", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        try:
            assert process.stdout is not None
            yield process.stdout.readline().strip()
        finally:
            process.terminate()


def processor_seconds() -> tuple[float, float]:
    """Spent so far by the server, and by the browser."""
    children = psutil.Process().children(recursive=True)
    servers = [child for child in children if "routeloom" in child.cmdline()]
    browsers = [child for child in children if "chrom" in child.name()]
    return sum(sum(p.cpu_times()[:2]) for p in servers), sum(sum(p.cpu_times()[:2]) for p in browsers)


def watched(browser: Browser, address: str, api: httpx.Client, iterations: int, threads: int) -> dict[str, Any]:
    """Run the search from the page, and return the run with its processor times and its number of pictures."""
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.goto(address)
    page.wait_for_selector("#run:enabled")
    page.fill("[name=iteration_limit]", str(iterations))
    page.fill("[name=threads]", str(threads))
    # Lets the browser finish starting, which is no part of watching.
    time.sleep(2)
    before, began = processor_seconds(), time.monotonic()
    page.click("#run")
    while not (runs := api.get("runs").json()) or runs[0]["state"] not in ("finished", "failed"):
        time.sleep(1)
    run: dict[str, Any] = runs[0]
    run["server"], browser_seconds = (now - then for now, then in zip(processor_seconds(), before, strict=True))
    run["browser"] = browser_seconds / (time.monotonic() - began)
    page.close()
    run["pictures"] = api.get(f"{address}page/runs/{run['id']}").json()["revision"]
    api.delete(f"runs/{run['id']}")
    time.sleep(1)
    return run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--stops", type=int, default=1000)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--repeats", type=int, default=7)
    parser.add_argument("--iterations", type=int, default=600_000)
    options = parser.parse_args()
    with (
        server() as address,
        httpx.Client(base_url=f"{address}api/v1/", trust_env=False, timeout=60) as api,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        made = api.post("problems/random", json={"stops": options.stops, "stops_per_route": 25}).json()
        problem = routeloom.read(api.get(f"problems/{made['id']}/problem.json").content)
        routeloom.solve(problem, iterations=1000, threads=options.threads)
        watched(browser, address, api, 1000, options.threads)
        rows = []
        for _ in range(options.repeats):
            began = time.process_time()
            plan = routeloom.solve(problem, iterations=options.iterations, threads=options.threads)
            plain = time.process_time() - began
            run = watched(browser, address, api, options.iterations, options.threads)
            if plan.run is None or run["cost"] != plan.cost:
                sys.exit(f"the two searches differ: cost {plan.cost} against {run['cost']} {run['faults']}")
            rows.append((1 - plan.run.seconds / run["seconds"], run["server"] / plain - 1, run["browser"]))
            clock = f"plain {plan.run.seconds:.2f} s, watched {run['seconds']:.2f} s"
            print(f"{clock}; processor {plain:.2f} s, {run['server']:.2f} s; {run['pictures']} pictures", flush=True)
    titles = ("speed lost", "extra processor time in the server", "the browser's share of a core")
    for title, values in zip(titles, zip(*rows, strict=True), strict=True):
        print(f"{title}: median {statistics.median(values):.1%}, from {min(values):.1%} to {max(values):.1%}")


if __name__ == "__main__":
    main()
