"""The words at the head of a report."""

import pytest
from attrs import evolve

import routeloom
from routeloom.testing import sample_problems


@pytest.mark.parametrize(
    ("warnings", "verdict"),
    [((), 'complete">Complete plan<'), (("A rule is broken: too late.",), 'partial">Invalid plan; 1 rule broken<')],
)
def test_a_plan_that_serves_all_is_complete_only_if_it_breaks_no_rule(warnings, verdict):
    plan = routeloom.solve(sample_problems(5)[0], iterations=10, threads=1)
    report = routeloom.render(evolve(plan, source=evolve(plan.source, warnings=warnings)), ".html").decode()
    assert f'class="verdict {verdict}' in report
