"""A real browser for the tests of the report and of the browser interface."""

import shutil
from contextlib import contextmanager

import pytest

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@contextmanager
def chromium():
    api = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        pytest.skip("there is no Chromium on PATH; on Debian, run: apt-get install chromium")
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def strict_page(browser, origin="file:"):
    """A laptop-sized page. A script error, a breach of the page's policy or a request elsewhere fails the test."""
    context = browser.new_context(viewport={"width": 1366, "height": 700})
    page, faults = context.new_page(), []

    def refuse(route):
        faults.append(f"requested {route.request.url}")
        route.abort()

    context.route(lambda url: not url.startswith((origin, "blob:", "data:")), refuse)
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
    try:
        yield page
    finally:
        context.close()
    assert faults == []


def clipped(page, within="body"):
    """The text of the elements inside `within` that reach beyond the window's sides."""
    return page.evaluate(
        """within => [...document.querySelectorAll(`${within} :not(svg *, .leaflet-container *)`)]
            .filter(node => node.checkVisibility())
            .filter(node => (({ left, right }) => left < -1 || right > innerWidth + 1)(node.getBoundingClientRect()))
            .map(node => node.textContent.slice(0, 40))""",
        within,
    )


def until(page, condition):
    """Playwright's own polling evaluates text in the page, which the page's policy forbids."""
    for _ in range(6000):
        if value := page.evaluate(condition):
            return value
        page.wait_for_timeout(50)
    raise AssertionError(f"never came true: {condition}; the page shows {page.inner_text('main')}")


def download(page, button, folder):
    with page.expect_download() as pending:
        button.click()
    path = folder / pending.value.suggested_filename
    pending.value.save_as(path)
    return path


def upload(page, name, text):
    page.set_input_files("#files", {"name": name, "mimeType": "text/plain", "buffer": text.encode()})
