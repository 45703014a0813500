"""What the routes of a period share: vehicles, stock and the cap on late stops."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from ..problem import TOLERANCE, Depot
from .routes import Priced
from .rules import Rules, ceiling
from .words import counted, figures


class Usage:
    """How much of each shared limit the routes of one period take."""

    def __init__(self, rules: Rules, routes: Iterable[Priced]) -> None:
        self.rules = rules
        self.routes = list(routes)
        self.vehicles = Counter(priced.route.vehicle for priced in self.routes)
        self.late_stops = sum(priced.late_stops for priced in self.routes)
        self.drawn: defaultdict[tuple[str, str], float] = defaultdict(float)
        for priced in self.routes:
            for package in priced.route.packing:
                self.drawn[rules.fleet[priced.route.vehicle].home.id, package.product] += package.units

    def stock_left(self, depot: Depot, product: str) -> float:
        held = ceiling(None) if depot.stock is None else depot.stock.get(product, 0.0)
        return held - self.drawn.get((depot.id, product), 0.0)

    def faults(self) -> Iterator[str]:
        for name, used in self.vehicles.items():
            if used > (count := self.rules.fleet[name].count):
                yield f'vehicle "{name}" drives {counted(used, "route")}, but its count is {count}'
        depots = {depot.id: depot for depot in self.rules.problem.depots}
        for (name, product), units in self.drawn.items():
            if (left := self.stock_left(depots[name], product)) < -TOLERANCE:
                taken, held = figures(units, units + left)
                yield f'depot "{name}" gives out {taken} of "{product}", but has {held} in stock'
        if self.late_stops > ceiling(cap := self.rules.problem.max_late_stops):
            yield f"the plan has {counted(self.late_stops, 'late stop')}, but max_late_stops is {cap}"


def usage_by_period(rules: Rules, routes: Iterable[Priced]) -> dict[str | None, Usage]:
    grouped: dict[str | None, list[Priced]] = {period: [] for period in rules.positions}
    for priced in routes:
        grouped.setdefault(priced.route.period, []).append(priced)
    return {period: Usage(rules, group) for period, group in grouped.items()}
