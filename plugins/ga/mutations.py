"""Small random changes to a child."""

from attrs import frozen

from ...core import NONE, Encoding, InputError, Ints, Solution, below, compiled, kernel, parameter, uniform
from .encodings import Tours, tour_end, tour_label
from .kinds import Mutation
from .scratch import fill, per_vehicle


@compiled
def two_positions(solution: Solution) -> tuple[int, int]:
    """In ascending order, and different unless there is just one stop."""
    count = solution.model.stop_count
    one = below(solution, count)
    other = (one + 1 + below(solution, count - 1)) % count
    return min(one, other), max(one, other)


@frozen
class Exchange(Mutation):
    """Two stops change places."""

    name = "exchange"

    @kernel
    def mutate(self, solution: Solution, genes: Ints) -> None:
        one, other = two_positions(solution)
        genes[one], genes[other] = genes[other], genes[one]


@frozen
class Inversion(Mutation):
    """The stops between two points are reversed."""

    name = "inversion"

    @kernel
    def mutate(self, solution: Solution, genes: Ints) -> None:
        first, last = two_positions(solution)
        while first < last:
            genes[first], genes[last] = genes[last], genes[first]
            first, last = first + 1, last - 1


@frozen
class VehicleSwap(Mutation):
    """A tour moves to an unused vehicle of another kind, if there is one (Firouzi et al.)."""

    name = "vehicle-swap"
    works_on = (Tours,)
    used: Ints = per_vehicle()

    @kernel
    def mutate(self, solution: Solution, genes: Ints) -> None:
        model, labels = solution.model, genes[solution.model.stop_count :]
        fill(self.used, 0)
        # A tour, and then a vehicle, is drawn in one pass: the k-th candidate takes over with a chance of 1 in k.
        start = tours = chosen = highest = 0
        while start < len(labels):
            if labels[start] != NONE:
                self.used[labels[start] % model.vehicle_count] += 1
                tours, highest = tours + 1, max(highest, labels[start])
                chosen = start if below(solution, tours) == 0 else chosen
            start = tour_end(labels, start)
        own, successor, unused = labels[chosen] % model.vehicle_count, NONE, 0
        for vehicle in range(model.vehicle_count):
            if vehicle != own and self.used[vehicle] < model.vehicle_types[vehicle].count:
                unused += 1
                successor = vehicle if below(solution, unused) == 0 else successor
        if tours and unused:
            label = tour_label(solution, successor, highest // model.vehicle_count + 1)
            fill(labels[chosen : tour_end(labels, chosen)], label)


@frozen
class OneOf(Mutation):
    """One of several mutations, drawn in proportion to their own rates."""

    name = "one-of"
    options: tuple[Mutation, ...] = parameter(("exchange", "inversion"), help="The mutations to draw from")

    def check(self) -> None:
        if not any(option.rate for option in self.options):
            raise InputError("options: give at least one mutation with a rate above 0.")

    def check_encoding(self, encoding: Encoding) -> None:
        for option in self.options:
            option.check_encoding(encoding)

    @kernel
    def mutate(self, solution: Solution, genes: Ints) -> None:
        total, chosen = 0.0, 0
        for index in range(len(self.options)):
            total += self.options[index].rate
            if uniform(solution) * total < self.options[index].rate:
                chosen = index
        self.options[chosen].mutate(solution, genes)
