"""Each check catches the slip that it is there for."""

import random
import time

import pytest
from attrs import evolve, frozen

from routeloom import core
from routeloom.core import parameter
from routeloom.testing import algorithms, check_component, components_of, sample_problems

PROBLEMS = sample_problems()[:1]


def make(base, **members):
    return frozen(type("Subject", (base,), {"__doc__": "Under test.", "name": "subject", **members}))


def take_out(solution, stop):
    if core.is_routed(solution, stop):
        core.remove(solution, stop)


def lose_a_stop(self, solution):
    take_out(solution, 0)
    solution.pool_size -= 1


def give_a_discount(self, solution):
    take_out(solution, 0)
    solution.totals[0].cost -= 1


def commit_early(self, solution):
    take_out(solution, 0)
    core.commit(solution)


def fill(self, solution):
    for stop in solution.pool[: solution.pool_size].tolist():
        core.insert_cheapest(solution, stop)


def worsen(self, solution, stop):
    take_out(solution, stop)
    core.commit(solution)
    return True


def crash(*_):
    raise IndexError


def number_field(**facts):
    return {"__annotations__": {"size": float}, "size": parameter(1.0, **facts), "cost": lambda self, delay: delay}


@pytest.mark.parametrize(
    ("base", "members", "message"),
    [
        (core.Ruin, {"ruin": lose_a_stop}, 'the ruin "subject": on the problem "capacity": stop 0 is lost'),
        (core.Ruin, {"ruin": give_a_discount}, "states the cost"),
        (core.Ruin, {"ruin": commit_early}, "commits or rolls back"),
        (core.Ruin, {"ruin": lambda self, solution: None}, "never removes"),
        (core.Ruin, {"ruin": fill}, "puts stops from the pool"),
        (core.Ruin, {"ruin": lambda self, solution: take_out(solution, random.randrange(20))}, "one seed differ"),
        (core.Insertion, {"recreate": lambda self, solution: None}, "never puts"),
        (core.Construction, {"build": lose_a_stop}, "is lost"),
        (core.Polish, {"polish": lambda self, solution: [take_out(solution, n) for n in range(9)]}, "raises the cost"),
        (core.Acceptance, {"accept": lambda self, solution, change, progress: None}, "not true or false"),
        (core.Acceptance, {"accept": lambda *given: True, "allowance": lambda *given: 0.0}, "after an allowance of 0"),
        (core.Move, {"improve": worsen}, "claims a gain"),
        (core.Move, {"improve": lambda *given: not worsen(*given)}, "claims no change"),
        (core.Move, {"improve": lambda self, solution, stop: take_out(solution, stop)}, "neither committed"),
        (
            core.Encoding,
            {
                "length": lambda self, model: 1,
                "encode": lambda self, solution, genes: None,
                "decode": lambda self, solution, genes: take_out(solution, 3),
            },
            r"loses the stops \[3\]",
        ),
        (core.Penalty, {"cost": lambda self, delay: 1 / delay}, "costs less than"),
        (core.Penalty, {"cost": lambda self, delay: delay - 1}, "not negative"),
        (core.Penalty, {"cost": lambda self, delay: delay + random.random()}, "in Python and"),
        (core.Penalty, {"cost": lambda self, delay: delay, "pieces": lambda self: ((0, 2),)}, "by its pieces"),
        (core.Penalty, {"cost": lambda self, delay: delay, "__doc__": None}, "no docstring"),
        (core.Penalty, number_field(help=""), "size has no help"),
        (core.Penalty, number_field(help="A size", at_least=1, tune=(0, 5)), "range of size: must be at least 1"),
        (core.Metric, {"distance": lambda self, a, b, c, d: abs(a - c), "straight_line": True}, "straight line"),
        (core.WeightSchedule, {"update": lambda self, solution, *advice: take_out(solution, 0)}, "changes the routes"),
        (core.WeightSchedule, {"update": lambda self, held, *_: core.set_penalty_weights(held, 0.0)}, "above 0"),
        (core.Repair, {"repair": lambda self, solution: None}, "never brings a solution nearer"),
        (core.Repair, {"repair": lose_a_stop}, "stop 0 is lost"),
        (core.Recombination, {"recombine": lambda self, model, a, b, _: a.routes() + b.routes()}, "a stop twice"),
        (core.Recombination, {"recombine": lambda *given: [(7, [0])]}, "does not exist"),
        (core.Recombination, {"recombine": lambda self, model, a, b, _: a.stops.sort() or []}, "changes a parent"),
        (core.Recombination, {"recombine": lambda *given: [(0, [random.randrange(20)])]}, "one seed differ"),
        (core.Recombination, {"recombine": lambda *given: []}, "no child has a route"),
        (core.Stopping, {"time_limit": lambda self, stop_count: stop_count / 10}, r"time_limit\(0\)"),
        (core.Reader, {"recognises": classmethod(lambda cls, source: True), "read": crash}, "not InputError"),
        (core.Writer, {"endings": (".txt",), "render": lambda self, item, ending: "text"}, "not bytes"),
    ],
)
def test_a_slip_is_caught(base, members, message):
    with pytest.raises(AssertionError, match=message):
        check_component(make(base, **members), problems=PROBLEMS, files=[b"a sample"])


class Idle(core.Search):
    """A correct search that keeps its first solution."""

    def __init__(self, context, starts):
        self.solution = core.first_solution(context, context.bind(make(core.Construction, build=fill)()), starts)

    def step(self, iterations):
        return iterations

    def best(self):
        return core.snapshot(self.solution)


class Boastful(Idle):
    def best(self):
        honest = super().best()
        return evolve(honest, score=honest.score._replace(cost=honest.score.cost / 2))


class Forgetful(Idle):
    def step(self, iterations):
        commit_early(self, self.solution)
        return 1


class Unseeded(Idle):
    def __init__(self, context, starts):
        self.solution = context.solution()
        core.load(self.solution, [(0, [stop]) for stop in random.sample(range(20), 10)])


class Greedy(Idle):
    def step(self, iterations):
        return iterations + 5


class Unhurried(Idle):
    def step(self, iterations):
        began = time.process_time()
        while self.context.budget.iterations is None and time.process_time() < began + 0.4:
            pass
        return iterations


def algorithm(search):
    return make(core.Algorithm, start=lambda self, context, starts: search(context, starts))


def test_a_correct_algorithm_passes():
    check_component(algorithm(Idle), problems=PROBLEMS)


@pytest.mark.parametrize(
    ("search", "message"),
    [
        (Boastful, "a snapshot states"),
        (Forgetful, "gets worse"),
        (Unseeded, "one seed differ"),
        (Greedy, "at most 2 iterations"),
        (Unhurried, "make each step short"),
    ],
)
def test_a_slip_in_an_algorithm_is_caught(search, message, monkeypatch):
    monkeypatch.setattr(algorithms, "CPU_GRACE", 0.1)
    with pytest.raises(AssertionError, match=message):
        check_component(algorithm(search), problems=PROBLEMS)


@frozen
class Picker(core.Component):
    kind = "picker"

    @core.required
    def pick(self, solution: core.Solution) -> int:
        raise NotImplementedError

    def self_check(self, context, solutions):
        assert 0 <= context.bind(self).pick(solutions[0]) < context.model.stop_count, "it picks no stop"


@frozen
class PickedRuin(core.Ruin):
    name = "picked"
    picker: Picker = parameter(help="Chooses the stop")

    def ruin(self, solution):
        take_out(solution, self.picker.pick(solution))


@frozen
class DeafRuin(PickedRuin):
    name = "deaf"

    def ruin(self, solution):
        take_out(solution, 0)


def test_a_new_kind_is_tried_in_a_host_that_really_calls_it():
    sound = make(Picker, pick=lambda self, solution: core.random_stop(solution))
    check_component(sound, problems=PROBLEMS, plugins=[DeafRuin, PickedRuin])
    with pytest.raises(AssertionError, match="both accepts it and calls it"):
        check_component(sound, problems=PROBLEMS, plugins=[DeafRuin])


def test_a_slip_in_a_new_kind_is_caught_by_its_own_check_or_by_its_host():
    with pytest.raises(AssertionError, match="it picks no stop"):
        check_component(make(Picker, pick=lambda self, solution: -1), problems=PROBLEMS, plugins=[PickedRuin])
    wayward = make(Picker, pick=lambda self, solution: random.randrange(20))
    with pytest.raises(AssertionError, match=r"inside the algorithm .*one seed differ"):
        check_component(wayward, problems=PROBLEMS, plugins=[PickedRuin])


def test_components_of_lists_one_plugins_classes():
    assert {component.name for component in components_of("routeloom.plugins.stopping")} >= {"budget", "stall"}
    assert {component.kind for component in components_of("routeloom.plugins.stopping")} == {"stopping"}
