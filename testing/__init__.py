"""Checks that the author of a plugin runs under pytest. The built-in components pass the same ones.

@pytest.mark.parametrize("component", components_of("my_plugin"))
def test_component(component):
    check_component(component)
"""

from .checks import check_component, components_of
from .problems import sample_problems
from .solutions import check_solution, context_for

__all__ = ["check_component", "check_solution", "components_of", "context_for", "sample_problems"]
