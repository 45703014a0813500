import pytest

from routeloom.testing import check_component, components_of


@pytest.mark.parametrize("component", components_of("routeloom_example"))
def test_component(component):
    check_component(component)
