"""A search space: a recipe's tree, with ranges and choices in place of some values."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from attrs import frozen

from ..common import shown

if TYPE_CHECKING:
    from optuna import Trial


@frozen
class Fixed:
    value: Any


@frozen
class Range:
    key: str
    low: float
    high: float
    whole: bool
    log: bool = False
    step: float | None = None

    def holds(self, value: Any) -> bool:
        if isinstance(value, bool) or not isinstance(value, int | float) or not self.low <= value <= self.high:
            return False
        steps = (value - self.low) / self.step if self.step else 0
        return abs(steps - round(steps)) < 1e-9

    def __str__(self) -> str:
        scale = ", log scale" if self.log else f", in steps of {self.step:.12g}" if self.step else ""
        return f"{self.low:.12g} to {self.high:.12g}{scale}"


@frozen
class Choice:
    """Alternatives by label. What is tuned inside one is drawn only in the trials that choose it."""

    key: str
    options: dict[str, "Node"]

    def __str__(self) -> str:
        return " | ".join(self.options)


@frozen
class Table:
    fields: dict[str, "Node"]


@frozen
class Items:
    items: tuple["Node", ...]


Node = Fixed | Range | Choice | Table | Items


def dimensions(node: Node) -> Iterator[Range | Choice]:
    """Everything that a trial may draw."""
    if isinstance(node, Range | Choice):
        yield node
    for child in _children(node).values():
        yield from dimensions(child)


def _children(node: Node) -> dict[str, Node]:
    match node:
        case Choice():
            return {f"[{label}]": option for label, option in node.options.items()}
        case Table():
            return {f".{name}": field for name, field in node.fields.items()}
        case Items():
            return {f".{index}": item for index, item in enumerate(node.items)}
    return {}


def outline(node: Node, place: str = "") -> dict[str, str]:
    """Each range, choice and fixed value in words, by key: what tells one space from another."""
    own = {place: shown(node.value)} if isinstance(node, Fixed) else {}
    if isinstance(node, Range | Choice):
        own = {place: str(node)}
    for step, child in _children(node).items():
        own |= outline(child, (place + step).lstrip("."))
    return own


def draw(node: Node, trial: "Trial") -> Any:
    """The recipe, as nested tables, that Optuna suggests for this trial."""
    match node:
        case Fixed():
            return node.value
        case Range(whole=True):
            return trial.suggest_int(node.key, int(node.low), int(node.high), step=int(node.step or 1), log=node.log)
        case Range():
            return trial.suggest_float(node.key, node.low, node.high, step=node.step, log=node.log)
        case Choice():
            return draw(node.options[trial.suggest_categorical(node.key, list(node.options))], trial)
        case Table():
            return {name: draw(field, trial) for name, field in node.fields.items()}
        case Items():
            return [draw(item, trial) for item in node.items]


def locate(node: Node, value: Any) -> dict[str, Any]:
    """The draws that lead to a recipe. Those of its values that lie outside the space are left out."""
    if isinstance(node, Range):
        return {node.key: value} if node.holds(value) else {}
    if isinstance(node, Choice):
        label = next((label for label, option in node.options.items() if _admits(option, value)), None)
        return {} if label is None else {node.key: label} | locate(node.options[label], value)
    return {key: found for child, part in _paired(node, value) or () for key, found in locate(child, part).items()}


def _admits(node: Node, value: Any) -> bool:
    if isinstance(node, Fixed):
        return bool(node.value == value or (node.value is None and value == "none"))
    if isinstance(node, Range):
        return node.holds(value)
    if isinstance(node, Choice):
        return any(_admits(option, value) for option in node.options.values())
    pairs = _paired(node, value)
    return pairs is not None and all(_admits(child, part) for child, part in pairs)


def _paired(node: Node, value: Any) -> list[tuple[Node, Any]] | None:
    """Each child with its part of the value, if the two have the same shape."""
    if isinstance(node, Items) and isinstance(value, list) and len(value) == len(node.items):
        return list(zip(node.items, value, strict=True))
    if (
        isinstance(node, Table)
        and isinstance(value, dict)
        and node.fields.get("name", Fixed(None)) == Fixed(value.get("name"))
    ):
        return [(field, value.get(name)) for name, field in node.fields.items()]
    return None


def distribution(dimension: Range | Choice) -> Any:
    from optuna import distributions

    if isinstance(dimension, Choice):
        return distributions.CategoricalDistribution(list(dimension.options))
    low, high, log, step = dimension.low, dimension.high, dimension.log, dimension.step
    if dimension.whole:
        return distributions.IntDistribution(int(low), int(high), log, int(step or 1))
    return distributions.FloatDistribution(low, high, log, step)
