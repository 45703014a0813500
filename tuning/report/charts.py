"""The geometry of the charts. The templates draw them."""

import math
from collections.abc import Iterable, Sequence

from attrs import frozen

Point = tuple[float, float]
LEFT, RIGHT, TOP, BOTTOM = 62, 16, 12, 42


@frozen
class Axis:
    """Maps values to pixels. A value beyond either end is drawn at that end."""

    title: str
    low: float
    high: float
    step: float
    first_pixel: float
    last_pixel: float

    @classmethod
    def around(cls, title: str, values: Iterable[float], pixels: Point, least_step: float = 0.0) -> "Axis":
        """An axis from one round number to another."""
        every = list(values) or [0.0]
        low, high = min(every), max(every)
        rough = max((high - low) / 5, least_step, 1e-6 * abs(high)) if high - low > 1e-9 else least_step or 0.1
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough * 0.999)
        first = math.floor(low / step + 1e-9)
        return cls(title, first * step, max(math.ceil(high / step - 1e-9), first + 1) * step, step, *pixels)

    def __call__(self, value: float) -> float:
        share = min(max((value - self.low) / (self.high - self.low), 0.0), 1.0)
        return round(self.first_pixel + share * (self.last_pixel - self.first_pixel), 1)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        values = (self.low + index * self.step for index in range(round((self.high - self.low) / self.step) + 1))
        return [(self(value), f"{round(value, 10) + 0.0:.7g}") for value in values]


@frozen
class Mark:
    x: float
    y: float
    style: str
    title: str


@frozen
class Line:
    """Drawn in steps: each value holds until the next."""

    points: Sequence[Point]
    style: str
    title: str


@frozen
class Chart:
    title: str
    width: int
    height: int
    x: Axis
    y: Axis
    lines: Sequence[Line]
    marks: Sequence[Mark]

    def path(self, line: Line) -> str:
        (x, y), *rest = line.points
        return f"M{self.x(x)} {self.y(y)}" + "".join(f"H{self.x(x)}V{self.y(y)}" for x, y in rest)


def chart(
    title: str,
    x: tuple[str, Iterable[float]],
    y: tuple[str, Iterable[float]],
    lines: Sequence[Line],
    marks: Sequence[Mark] = (),
    *,
    small: bool = False,
    whole_x: bool = False,
) -> Chart:
    """`x` and `y` are each an axis's title and the values that it must show."""
    width, height = (420, 230) if small else (860, 330)
    across = Axis.around(*x, (LEFT, width - RIGHT), 1.0 if whole_x else 0.0)
    upward = Axis.around(*y, (height - BOTTOM, TOP))
    return Chart(title, width, height, across, upward, [line for line in lines if line.points], marks)
