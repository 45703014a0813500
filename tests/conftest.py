"""Fixtures and settings for every test."""

import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

CHECKOUT = Path(__file__).resolve().parent.parent

# The first example of a test may compile for seconds, so nothing is judged by the clock.
settings.register_profile(
    "routeloom", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("routeloom")


@pytest.fixture(scope="session", autouse=True)
def audible_ctrl_c():
    """A run in the background inherits an ignored SIGINT, and would pass that on to the processes that it starts."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def checkout():
    """The root of the repository."""
    return CHECKOUT


@pytest.fixture(scope="session")
def shared():
    """The folder of benchmarks and cases beside the checkout. Tests that ask for it are skipped without it."""
    folder = CHECKOUT.parent / "shared"
    if not (folder / "benchmarks").is_dir():
        pytest.skip("there is no folder ../shared with benchmarks and cases beside the checkout")
    return folder
