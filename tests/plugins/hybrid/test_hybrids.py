"""The hybrids, tried on an algorithm that they cannot know and that writes down what happens to it."""

import threading
from collections import defaultdict

import pytest
from attrs import frozen

import routeloom
from routeloom.core import (
    Algorithm,
    InputError,
    PluginError,
    Search,
    insert_cheapest,
    load_recipe,
    parameter,
    registry_with,
    snapshot,
)
from routeloom.testing import sample_problems

PROBLEM = sample_problems(15)[0]
diary = defaultdict(list)


@frozen
class Probe(Algorithm):
    """Serves `level` stops and never more, so that a solution tells whose it is."""

    name = "probe"
    level: int = parameter(1, help="")
    lasts: int = parameter(-1, help="")
    fails: str = parameter("", help="")
    proves: bool = parameter(False, help="")

    def start(self, context, starts):
        if self.fails == "start":
            raise InputError("refused")
        return Probing(self, context, starts)


class Probing(Search):
    stride = 3

    def __init__(self, settings, context, starts):
        solution = context.solution()
        for stop in range(settings.level):
            insert_cheapest(solution, stop)
        self.settings, self.own, self.done, self.closed, self.received = settings, snapshot(solution), 0, False, []
        self.starts, self.threads = [len(start.stops) for start in starts], set()
        diary[settings.level].append(self)

    def step(self, iterations):
        assert not self.closed
        if self.settings.fails == "step":
            raise ValueError("broken")
        self.threads.add(threading.current_thread().name)
        done = iterations if self.settings.lasts < 0 else min(iterations, self.settings.lasts - self.done)
        self.done += done
        self.finished = self.done == self.settings.lasts
        return done

    def best(self):
        return self.own

    def receive(self, snapshot):
        self.received.append((self.done, len(snapshot.stops)))

    def notes(self):
        return {"optimal": True} if self.settings.proves else {}

    def close(self):
        self.closed = True


@pytest.fixture(autouse=True)
def everything_is_closed():
    diary.clear()
    yield
    assert all(search.closed for searches in diary.values() for search in searches)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("routeloom")]


def probe(level, **more):
    return {"name": Probe, "level": level, **more}


def run(name, parts, iterations=100, threads=1, time_limit=None, **parameters):
    algorithm = {"name": name, "stages" if name == "sequence" else "members": parts, **parameters}
    return routeloom.solve(
        PROBLEM, {"algorithm": algorithm}, iterations=iterations, threads=threads, time_limit=time_limit
    )


def spent():
    return {level: [search.done for search in searches] for level, searches in diary.items()}


def test_stages_get_their_shares_and_the_best_so_far():
    plan = run("sequence", [probe(5), probe(2), probe(3)], shares=[1, 3, 6])
    assert spent() == {5: [10], 2: [30], 3: [60]}
    assert diary[3][0].starts == [5, 2]
    assert (len(plan.unserved), plan.run.iterations) == (10, 100)


def test_what_a_stage_leaves_goes_to_the_later_ones():
    run("sequence", [probe(1, lasts=4), probe(2)])
    assert spent() == {1: [4], 2: [96]}


def test_what_the_last_stage_leaves_goes_to_another_pass():
    plan = run("sequence", [probe(1), probe(2, lasts=10)])
    assert spent() == {1: [50, 20, 5], 2: [10, 10, 5]}
    assert plan.run.iterations == 100


def test_a_sequence_ends_when_all_its_stages_do():
    assert run("sequence", [probe(1, lasts=1), probe(2, lasts=2)]).run.iterations == 3


@pytest.mark.parametrize("name", ["sequence", "portfolio", "exchange"])
def test_a_proof_ends_the_search(name):
    plan = run(name, [probe(1, lasts=2, proves=True), probe(2)])
    assert plan.run.iterations <= 5
    assert plan.run.notes == {"optimal": True}


def test_a_portfolio_shares_out_the_iterations_and_passes_nothing_on():
    plan = run("portfolio", [probe(1), probe(4)], threads=2, shares=[1, 3])
    assert spent() == {1: [25], 4: [75]}
    assert diary[1][0].received == []
    assert any(name.startswith("routeloom") for name in diary[4][0].threads)
    assert len(plan.unserved) == 11


def test_members_divide_the_threads():
    run("portfolio", [probe(1), probe(2)], threads=5)
    assert sorted(diary[level][0].context.threads for level in (1, 2)) == [2, 3]


@pytest.mark.parametrize("threads", [1, 2])
def test_an_exchange_applies_each_rule_after_the_members_turns(threads):
    rules = [{"name": "send", "sender": 0, "receiver": 1}, {"name": "send", "sender": 1, "receiver": 0, "every": 2}]
    run("exchange", [probe(1), probe(2)], iterations=32, threads=threads, turns=[1, 7], rules=rules)
    assert diary[2][0].received == [(7, 1), (14, 1), (21, 1), (28, 1)]
    assert diary[1][0].received == [(2, 2), (4, 2)]


@pytest.mark.parametrize(("rule", "senders"), [("broadcast", [3, 3, 2]), ("ring", [3, 1, 2])])
def test_who_hears_from_whom(rule, senders):
    run("exchange", [probe(1), probe(2), probe(3)], iterations=60, rounds=2, rules=[rule])
    assert [diary[level][0].received for level in (1, 2, 3)] == [[(10, n), (20, n)] for n in senders]


def test_an_exchange_goes_on_when_one_member_has_finished():
    run("exchange", [probe(1, lasts=1), probe(2)], turns=[10, 10])
    assert spent() == {1: [1], 2: [50]}


@pytest.mark.parametrize("name", ["sequence", "portfolio", "exchange"])
def test_a_time_limit_is_used_up(name):
    assert run(name, [probe(14), probe(15)], iterations=None, time_limit=0.1, threads=2).run.seconds > 0.09


@pytest.mark.parametrize("name", ["sequence", "portfolio", "exchange"])
def test_a_failing_part_is_named_and_the_plan_is_kept(name):
    with pytest.raises(PluginError, match=r'"probe".*broken') as caught:
        run(name, [probe(4), probe(2, fails="step")], threads=2)
    assert len(caught.value.plan.unserved) == 11


@pytest.mark.parametrize("name", ["portfolio", "exchange"])
def test_a_member_may_refuse_the_problem(name):
    with pytest.raises(InputError, match="refused"):
        run(name, [probe(1), probe(2, fails="start")])


def test_a_later_stage_that_refuses_the_problem_loses_no_plan():
    with pytest.raises(PluginError, match="refused") as caught:
        run("sequence", [probe(4), probe(2, fails="start")])
    assert len(caught.value.plan.unserved) == 11


@pytest.mark.parametrize(
    ("algorithm", "message"),
    [
        ({"name": "sequence", "stages": []}, "stages: give at least one"),
        ({"name": "sequence", "stages": ["lns"], "shares": [1, 2]}, "shares: expected one for each of the 1 stages"),
        ({"name": "exchange", "members": ["lns", "ga"], "turns": [1]}, "turns: expected one for each of the 2"),
        ({"name": "exchange", "members": ["lns"], "rules": ["send"]}, "rules.0: receiver: there is no member 1"),
        ({"name": "exchange", "members": ["lns"], "rules": [{"name": "send", "sender": 1}]}, "are both member 1"),
    ],
)
def test_parameters_that_do_not_fit_are_refused(algorithm, message):
    with pytest.raises(InputError, match=message):
        load_recipe({"algorithm": algorithm}, registry_with())


def test_nested_hybrids_repeat_on_threads():
    small = {"name": "ga", "population": 10}
    inner = [{"name": "sequence", "stages": [small, "lns"]}, {"name": "portfolio", "members": ["aco", "tabu"]}]
    plans = [run("exchange", [*inner, small], iterations=90, threads=3, rounds=7) for _ in range(4)]
    assert all(plan.routes == plans[0].routes for plan in plans)
    assert (plans[0].status, plans[0].run.iterations) == ("complete", 90)
