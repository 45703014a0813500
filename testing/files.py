"""Checks of the kinds that read and write."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import product
from typing import Any

from ..core import InputError, Plan, Problem, RouteloomWarning, Source, problem_to_dict, with_roads
from .algorithms import solved
from .trial import Trial, about, expect, on

JUNK = (b"", b"\n", b"Dear customer,\n", bytes(range(256)), b"{", b"1 2 3\n", b"PK\x03\x04")


def check_reader(trial: Trial) -> None:
    for source in _sources(trial, trial.component.read):
        problem = trial.component.read(source)
        expect(isinstance(problem, Problem), f"{source.name}: read returns {problem!r}, not a Problem")
        again = trial.component.read(source)
        expect(problem_to_dict(problem) == problem_to_dict(again), f"{source.name}: two readings differ")


def check_plan_reader(trial: Trial) -> None:
    problem = trial.problems[0]
    for source in _sources(trial, lambda source: trial.component.read(source, problem)):
        plan = trial.component.read(source, problem)
        expect(isinstance(plan, Plan | list), f"{source.name}: read returns {plan!r}, not a Plan or itineraries")
        expect(plan == trial.component.read(source, problem), f"{source.name}: two readings differ")


def _sources(trial: Trial, read: Callable[[Source], Any]) -> Iterator[Source]:
    """The sample files. Their stumps, and files of no format, may be refused but must crash nothing."""
    expect(trial.files, "give a sample of its format, as files=[path]")
    sources = [Source.of(file) for file in trial.files]
    stumps = [data[: len(data) * n // 12] for source in sources if (data := source.data) for n in range(1, 12)]
    for data in (*JUNK, *stumps):
        with about(f"on a file of {len(data)} bytes that ends {data[-20:]!r}"), warnings.catch_warnings():
            warnings.simplefilter("ignore", RouteloomWarning)
            _read_or_refuse(trial, read, Source.of(data))
    for source in sources:
        expect(trial.component.recognises(source), f"it does not recognise {source.name}")
        yield source


def _read_or_refuse(trial: Trial, read: Callable[[Source], Any], source: Source) -> None:
    try:
        with suppress(InputError):
            if trial.component.recognises(source):
                read(source)
    except Exception as error:
        raise AssertionError(f"it raises {error!r}, not InputError") from error


def check_writer(trial: Trial) -> None:
    writer, written = trial.component, False
    for ending in writer.endings:
        expect(ending == "/" or ending == "." + ending[1:].lower(), f'"{ending}" is no ending like ".txt"')
    for problem in trial.problems:
        items = [problem if kind is Problem else solved(trial, problem, "default") for kind in writer.writes]
        for item, ending in product(items, writer.endings):
            # A format may be unable to hold some problems.
            with on(problem), suppress(InputError), warnings.catch_warnings():
                warnings.simplefilter("ignore", RouteloomWarning)
                contents = writer.render_folder(item).values() if ending == "/" else [writer.render(item, ending)]
                expect(all(isinstance(content, bytes) for content in contents), "what it renders is not bytes")
                written |= any(contents)
    expect(written, "it never writes anything")


def check_roads(trial: Trial) -> None:
    for problem in trial.problems:
        with on(problem):
            routed = with_roads(problem, trial.component, plugins=trial.plugins)
            again = with_roads(problem, trial.component, plugins=trial.plugins)
            expect(problem_to_dict(routed) == problem_to_dict(again), "two requests give different matrices")
            solved(trial, routed, "default")


def check_geocoder(trial: Trial) -> None:
    """It is asked for the addresses that the stops carry, and for one that is nowhere."""
    geocoder: Any = trial.component
    carried = (stop.data.get("address") for problem in trial.problems for stop in problem.stops)
    addresses = [*dict.fromkeys(map(str, filter(None, carried))), "0 Qzx Street, Nowhere"]
    matches = geocoder.locate(addresses, lambda done, total: None)
    expect(len(matches) == len(addresses), f"it gives {len(matches)} matches for {len(addresses)} addresses")
    for address, match in zip(addresses, matches, strict=True):
        with about(f'the match of "{address}"'):
            expect(match.candidates or match.confidence == "unsure", 'without a candidate, it must be "unsure"')
            expect(match.doubt or match.confidence == "sure", "it does not say what is doubtful")
            expect(all(abs(it.lat) <= 90 and abs(it.lon) <= 180 for it in match.candidates), "it is off the earth")


def check_responder(trial: Trial) -> None:
    for data in JUNK:
        with about(f"on the request {data[:20]!r}"):
            response = trial.component.respond(data)
            expect(response.code and response.error, "it does not refuse it, with a code and an error")
            expect(response == trial.component.refusal(response.code, response.error), "its refusals differ in form")
