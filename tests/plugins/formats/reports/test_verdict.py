"""The words at the head of a report."""

import pytest
from attrs import evolve

import routeloom
from routeloom.testing import sample_problems


@pytest.mark.parametrize(
    ("broken", "verdict"),
    [((), 'complete">Complete plan<'), (("s1 is too late",), 'partial">Invalid plan; 1 rule broken<')],
)
def test_a_plan_that_serves_all_is_complete_only_if_it_breaks_no_rule(broken, verdict):
    plan = routeloom.solve(sample_problems(5)[0], iterations=10, threads=1)
    edited = evolve(plan, broken=broken, source=evolve(plan.source, warnings=("A rule is broken: mere words.",)))
    report = routeloom.render(edited, ".html").decode()
    assert f'class="verdict {verdict}' in report
    assert all(text in report for text in broken)
    assert routeloom.render(edited, ".json") == routeloom.render(plan, ".json")
