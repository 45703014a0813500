"""Numbers and names as they stand in sentences."""

from collections.abc import Iterable

from .rules import Rules

NAMES_SHOWN = 5


def figure(number: float, decimals: int = 2) -> str:
    """A number without trailing zeros. One that is not zero never reads as 0."""
    text = f"{number + 0.0:.{decimals}f}".rstrip("0").rstrip(".")
    return f"{number:.2g}" if number and text in ("0", "-0") else text


def figures(first: float, second: float) -> tuple[str, str]:
    """Two numbers, with enough decimals to tell them apart."""
    decimals = next((n for n in range(2, 8) if figure(first, n) != figure(second, n)), 2)
    return figure(first, decimals), figure(second, decimals)


def moments(rules: Rules, first: float, second: float) -> tuple[str, str]:
    """Two times: on the clock where times are known to be minutes and that tells them apart."""
    if rules.geographic and all(0 <= time < 48 * 60 for time in (first, second)) and round(first) != round(second):
        return _clock(first), _clock(second)
    return figures(first, second)


def _clock(minutes: float) -> str:
    return f"{round(minutes) // 60:02}:{round(minutes) % 60:02}"


def counted(number: float, noun: str) -> str:
    return f"{figure(number)} {noun}{'' if number == 1 else 's'}"


def listed(noun: str, names: Iterable[str]) -> str:
    """`stop "a"`, or `stops "a", "b"`, cut short when there are many."""
    quoted = [f'"{name}"' for name in dict.fromkeys(names)]
    more = f" and {len(quoted) - NAMES_SHOWN} more" if len(quoted) > NAMES_SHOWN else ""
    return f"{noun}{'s' if len(quoted) > 1 else ''} {', '.join(quoted[:NAMES_SHOWN])}{more}"


def in_period(period: str | None) -> str:
    return "" if period is None else f' in period "{period}"'


def unit(rules: Rules, dimension: int) -> str:
    """What follows an amount of load: "kg", "of capacity" or "of capacity 2"."""
    names = rules.problem.load_names
    if dimension < len(names) and names[dimension]:
        return names[dimension]
    return "of capacity" if rules.dimensions == 1 else f"of capacity in dimension {dimension + 1}"
