"""The problems of a study or campaign: read once, named, and known by their content."""

import os
import pickle
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from attrs import field, frozen

from ..core import InputError, Problem, Registry, prepare, problem_to_dict, read
from .common import FilePath, digest

Problems = Iterable[Problem | FilePath] | Mapping[str, Problem | FilePath] | Problem | FilePath


@frozen
class Entry:
    """A problem with its label. `digest` ignores its name, and `packed` is what a worker is sent."""

    label: str
    problem: Problem
    path: Path | None
    digest: str
    packed: bytes = field(repr=False)


def sources_of(problems: Problems) -> list[tuple[str | None, Problem | FilePath]]:
    """Each problem or path with the label that the caller gave it, if any."""
    if isinstance(problems, Problem | str | os.PathLike):
        return [(None, problems)]
    given = list(problems.items()) if isinstance(problems, Mapping) else [(None, source) for source in problems]
    for _, source in given:
        if not isinstance(source, Problem | str | os.PathLike):
            raise InputError(f"problems: expected problems or paths, not a {type(source).__name__}.")
    # A pattern such as solomon/* also finds the solutions that lie beside the problems.
    return [(label, one) for label, one in given if isinstance(one, Problem) or Path(one).suffix.lower() != ".sol"]


def load_entries(
    sources: Sequence[tuple[str | None, Problem | FilePath]],
    registry: Registry,
    options: Callable[[Path], Mapping[str, Any]],
) -> list[Entry]:
    """Read and check every problem, and raise all their faults at once. `options` gives a file's reading options."""
    if not sources:
        raise InputError("no problem is given.")
    entries: dict[str, Entry] = {}
    faults: list[str] = []
    for label, (_, source) in zip(_labels(sources), sources, strict=True):
        try:
            entry = _load(label, source, registry, options)
        except InputError as error:
            faults += error.faults
            continue
        if (twin := entries.setdefault(entry.digest, entry)) is not entry:
            faults.append(
                f"{entry.path or label}: this is the same problem as {twin.path or twin.label}. Give it once."
            )
    if faults:
        raise InputError(*faults)
    return list(entries.values())


def _load(
    label: str, source: Problem | FilePath, registry: Registry, options: Callable[[Path], Mapping[str, Any]]
) -> Entry:
    if isinstance(source, Problem):
        path, problem = None, source
    else:
        path, problem = Path(source), read(source, plugins=registry.plugins, **options(Path(source)))
    try:
        prepare(problem, registry)
    except InputError as error:
        raise error.at(str(path or label)) from None
    content = {key: value for key, value in problem_to_dict(problem).items() if key not in ("name", "format")}
    return Entry(label, problem, path, digest(content), pickle.dumps(problem))


def _labels(sources: Sequence[tuple[str | None, Problem | FilePath]]) -> list[str]:
    """The short names; where two are alike, the path or the position instead."""
    short, long = [], []
    for number, (label, source) in enumerate(sources, 1):
        if isinstance(source, Problem):
            short.append(str(label or source.name or f"problem {number}"))
            long.append(f"{short[-1]} ({number})")
        else:
            short.append(str(label or Path(source).stem))
            long.append(os.fspath(source))
    uses = Counter(short)
    labels = [brief if uses[brief] == 1 else full for brief, full in zip(short, long, strict=True)]
    # A file's name need not be valid Unicode, but what is stored and shown must be.
    return [label.encode(errors="replace").decode() for label in labels]
