from pathlib import Path

import pytest

import routeloom
from routeloom.testing import check_component, components_of

ELECTRIC = Path(__file__).parents[1] / "electric.json"


@pytest.mark.parametrize("component", components_of("routeloom_example"))
def test_component(component):
    # A rule needs problems that have its columns.
    check_component(component, problems=[routeloom.read(ELECTRIC)] if component.name == "battery" else None)
