"""Printing. Results go to standard output, all else to standard error, and no text is read as markup."""

import re

from rich.console import Console
from rich.text import Text

# Control characters, which start terminal escapes, and the marks that reorder or break a line.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")

stdout = Console(markup=False, emoji=False, highlight=False)
stderr = Console(markup=False, emoji=False, highlight=False, stderr=True)


def printable(text: str) -> str:
    """The text on one line, with whatever a terminal would act on spelled out."""
    return _UNSAFE.sub(lambda found: ascii(found[0])[1:-1], text)


def plain(value: object, style: str = "") -> Text:
    """Any value as literal text, for a table's cell or a progress bar."""
    return Text(printable(str(value)), style)


def say(message: str, style: str = "", console: Console = stdout) -> None:
    """Print one line of the result."""
    console.print(plain(message, style), soft_wrap=True)


def note(message: str) -> None:
    """Print one line on what is going on."""
    say(message, "dim", stderr)


def warn(message: str) -> None:
    stderr.print(Text("warning: ", "yellow").append(plain(message, "default")), soft_wrap=True)


def complain(message: str) -> None:
    stderr.print(Text("error: ", "red").append(plain(message, "default")), soft_wrap=True)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def figure(value: float) -> str:
    """A number with two decimals at most, or with three digits if it is below 1."""
    return f"{value:.3g}" if 0 < abs(value) < 1 else f"{value:,.2f}".removesuffix(".00")
