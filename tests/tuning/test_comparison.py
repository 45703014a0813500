import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from routeloom.tuning.comparison import compare
from routeloom.tuning.runs import Outcome
from routeloom.tuning.study.scores import Reference


def pair(baseline, challenger, missing=(0, 0)):
    return Outcome(cost=baseline, missing=missing[0]), Outcome(cost=challenger, missing=missing[1])


def by_problem(pairs):
    return {str(number): [one] for number, one in enumerate(pairs)}


def test_the_interval_is_students_over_log_ratios():
    costs = [(100, 95), (2e6, 1.98e6), (7, 6.8), (50, 50.2), (900, 850)]
    found = compare(by_problem(pair(*both) for both in costs))
    expected = stats.ttest_1samp([math.log(b / a) for a, b in costs], 0)
    low, high = expected.confidence_interval(0.95)
    assert (found.low, found.high) == pytest.approx((1 - math.exp(high), 1 - math.exp(low)))
    assert found.p_value == pytest.approx(expected.pvalue)
    assert (found.wins, found.ties, found.losses) == (4, 0, 1)


def test_equal_recipes_are_called_different_about_one_time_in_twenty():
    draw = random.Random(1)

    def verdict():
        # Each problem favours one side in all its seeds, which must not count as that many wins.
        leanings = [draw.gauss(0, 3) for _ in range(4)]
        return compare({str(b): [pair(100, 100 + b + draw.gauss(0, 1)) for _ in range(8)] for b in leanings}).verdict

    assert 5 <= sum(verdict() != "unclear" for _ in range(300)) <= 27


def test_more_looks_widen_the_interval():
    pairs = by_problem(pair(100, cost) for cost in (99, 98, 99.5, 97, 98.5))
    assert (compare(pairs).verdict, compare(pairs, looks=5).verdict) == ("better", "unclear")


def test_serving_stops_comes_before_cost():
    cheaper = [pair(100, 80 + number) for number in range(8)]
    assert compare(by_problem(cheaper)).verdict == "better"
    assert compare(by_problem([*cheaper, pair(100, 10, missing=(0, 1))])).verdict == "unclear"
    assert compare(by_problem([pair(100, 10, missing=(0, 1))] * 8)).verdict == "worse"
    assert compare(by_problem([pair(100, 300, missing=(2, 0))] * 8)).verdict == "better"
    assert compare(by_problem([pair(100, 300, missing=(2, 0))] * 2)).verdict == "unclear"


def test_a_recipe_that_fails_is_never_better():
    pairs = [pair(100, 80 + number) for number in range(8)] + [(Outcome(cost=100), Outcome(error="broke"))]
    found = compare(by_problem(pairs))
    assert found.verdict == "unclear"
    assert "fails in 1 run" in str(found)


@pytest.mark.parametrize("pairs", [[pair(0, 0)] * 3, [pair(0.1 + 0.2, 0.3)] * 9, [pair(100, 50)]])
def test_no_evidence_is_no_gain(pairs):
    assert compare(by_problem(pairs)).verdict == "unclear"


costs = st.floats(0, 1e9)


@given(costs, st.lists(st.tuples(costs, costs), min_size=1, max_size=30))
def test_a_trial_with_one_partial_plan_ranks_below_any_complete_one(start, runs):
    reference = Reference(start, 0)
    complete = sum(reference.score(cost, 0, len(runs)) for cost, _ in runs)
    partial = sum(reference.score(cost, index == 0, len(runs)) for index, (_, cost) in enumerate(runs))
    assert complete <= partial


def test_a_score_is_relative_to_the_start_even_where_a_stop_cannot_be_served():
    assert Reference(100, 0).score(90, 0, 10) == Reference(1e7, 3).score(9e6, 3, 10) == pytest.approx(0.9)
