"""How much speed the search loses to being watched in `routeloom ui`.

    python benchmarks/watching.py [--threads N] [--pairs N]

One long search runs in the server, and the page in a headless Chromium is shown and hidden by turns. Short turns
within one run cancel most of a machine's noise. Needs the dev extra, and chromium on PATH.
"""

import argparse
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

import httpx
import psutil
from playwright.sync_api import Page, sync_playwright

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


def browser_seconds() -> float:
    children = psutil.Process().children(recursive=True)
    return sum(sum(child.cpu_times()[:2]) for child in children if "chrom" in child.name())


def turn(api: httpx.Client, seconds: float) -> tuple[float, float]:
    """The search's iterations a second, and the browser's share of a core."""
    spent, first = browser_seconds(), api.get("runs").json()[0]
    time.sleep(seconds)
    last = api.get("runs").json()[0]
    rate = (last["iterations"] - first["iterations"]) / (last["seconds"] - first["seconds"])
    return rate, (browser_seconds() - spent) / seconds


def pair(page: Page, api: httpx.Client) -> tuple[float, float]:
    """The speed lost in a watched turn, against the hidden one before it; and the browser's share of a core."""
    page.evaluate("Object.defineProperty(document, 'hidden', { value: true, configurable: true }).title")
    # A refresh is still due.
    time.sleep(1.2)
    alone, _ = turn(api, 2)
    page.evaluate("delete document.hidden, setTimeout(() => document.dispatchEvent(new Event('visibilitychange')), 50)")
    watched, share = turn(api, 2.9)
    return 1 - watched / alone, share


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--stops", type=int, default=1000)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--pairs", type=int, default=15)
    options = parser.parse_args()
    with (
        server() as address,
        httpx.Client(base_url=f"{address}api/v1/", trust_env=False, timeout=60) as api,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        api.post("problems/random", json={"stops": options.stops, "stops_per_route": 25}).raise_for_status()
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(f"{address}workbench")
        page.wait_for_selector("#run:enabled")
        page.fill("[name=time_limit]", str(7 * options.pairs + 5))
        page.fill("[name=threads]", str(options.threads))
        page.click("#run")
        page.locator("button.lane").first.wait_for(timeout=120_000)
        losses, shares = zip(*(pair(page, api) for _ in range(options.pairs)), strict=True)
    error = statistics.stdev(losses) / len(losses) ** 0.5
    print(f"Speed lost: {statistics.mean(losses):.1%}, with a standard error of {error:.1%}.")
    print(f"The browser's share of a core: {statistics.mean(shares):.1%}.")


if __name__ == "__main__":
    main()
