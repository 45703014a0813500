import dials
import pytest

from routeloom import tuning


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def problems():
    return [dials.problem(number) for number in range(9)]


@pytest.fixture
def tune(problems):
    """Tune the dial in this process, from the values in `start`."""

    def tune(given=problems, start=None, **options):
        defaults = {"trials": 12, "seeds": 1, "time_limit": 60, "workers": 1, "study": None, "plugins": dials.here()}
        return tuning.tune(given, dials.recipe(**start or {}), **defaults | {"holdout_seeds": 1} | options)

    return tune


@pytest.fixture
def bench(problems):
    def bench(recipes, given=problems, **options):
        defaults = {"seeds": 2, "time_limit": 60, "workers": 1, "plugins": dials.here()}
        return tuning.bench(
            given, {name: dials.recipe(**values) for name, values in recipes.items()}, **defaults | options
        )

    return bench
