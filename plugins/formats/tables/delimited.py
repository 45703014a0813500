"""CSV files, whatever their separator."""

import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice

from ....core import InputError, Source, decode_text
from .columns import header_score
from .grid import Grid, check_size
from .schema import TABLES
from .table import HEADER_WITHIN, titles_of

ENDINGS = (".csv", ".tsv", ".tab", ".txt")
# A comma comes late because it is also a decimal mark. Spaces part only the numbers of a bare matrix.
_SEPARATORS = ("\t", ";", "|", ",")
_SAMPLE = 1 << 16
_DECLARED = re.compile(r'"?sep=(.)"?[ \t]*(?=[\r\n])', re.IGNORECASE)
_FENCE = re.compile(r"\A\s*```\w*(?=[\r\n])|(?<=[\r\n])```\s*\Z")


def read_delimited(source: Source, encoding: str | None) -> Grid:
    try:
        text = _decoded(source, encoding)
        if "```" in text[:100]:
            text = _FENCE.sub("", text)
        if declared := _DECLARED.match(text):
            text, separator = text[declared.end() :], declared[1]
        else:
            separator = _separator(text[:_SAMPLE])
        lines = max(text.count("\n"), text.count("\r"))
        check_size(lines, lines + (0 if separator == " " else text.count(separator)), len(text))
        rows = _spaced_rows(text) if separator == " " else _rows(text, separator)
        width = max(map(len, rows), default=0)
        check_size(len(rows), len(rows) * width, columns=width)
    except InputError as error:
        raise error.at(source.name) from None
    return Grid(source.name, rows, separator, usually_point=separator in ", ")


def _decoded(source: Source, encoding: str | None) -> str:
    try:
        return decode_text(source.data or b"", encoding)
    except InputError as error:
        raise InputError(
            f"{error} Or name its code page, as in --encoding cp1250." if not encoding else str(error)
        ) from None


def named_columns(sample: str) -> int:
    """How many columns of stops the best line of this text names."""
    return max(_score("stops", _sample_rows(sample, separator)) for separator in _SEPARATORS)


def _rows(text: str, separator: str) -> list[list[str]]:
    rows: list[list[str]] = []
    try:
        rows.extend(csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True))
    except (csv.Error, ValueError) as error:
        raise InputError(
            f"row {len(rows) + 1}: a quotation mark is not closed where its cell ends, or a cell is too long ({error})."
        ) from None
    return rows


def _spaced_rows(text: str) -> list[list[str]]:
    check_size(0, sum(1 for _ in re.finditer(r"\S+", text)))
    return [line.split() for line in text.splitlines()]


def _sample_rows(sample: str, separator: str) -> list[list[str]]:
    rows: list[list[str]] = []
    with suppress(csv.Error):
        lines = csv.reader(io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True)
        rows.extend(islice((row for row in lines if any(row)), HEADER_WITHIN))
    return rows


def _score(table: str, rows: list[list[str]], hints: bool = False) -> int:
    return max((header_score(table, titles_of(row), hints=hints) for row in rows), default=0)


def _separator(sample: str) -> str:
    """The separator that gives a header, or else the first that parts most rows alike."""
    split = {separator: _sample_rows(sample, separator) for separator in _SEPARATORS if separator in sample}
    scores = {separator: max(_score(table, rows, True) for table in TABLES) for separator, rows in split.items()}
    if max(scores.values(), default=0) >= 2:
        return max(scores, key=scores.__getitem__)
    for separator, rows in split.items():
        widths = Counter(len(row) > 1 for row in rows)
        if widths[True] >= widths[False]:
            return separator
    return " " if re.match(r"\s*[\d.]+ +[\d.]+ +\S", sample) else ","
