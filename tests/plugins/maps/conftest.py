import atlas
import pytest
from typer.testing import CliRunner

from routeloom.cli.app import app
from routeloom.plugins.maps import nominatim, store


@pytest.fixture(scope="session")
def prepared_maps(tmp_path_factory):
    return tmp_path_factory.mktemp("the cache")


@pytest.fixture(autouse=True)
def cache(prepared_maps, monkeypatch):
    """Maps and answers stay out of the user's cache, while compiled code is still found there."""
    for module in (store, nominatim):
        monkeypatch.setattr(module, "cache_folder", lambda: prepared_maps)
    return prepared_maps


@pytest.fixture(scope="session")
def osmium():
    return pytest.importorskip("osmium", reason="the maps extra is not installed")


@pytest.fixture(scope="session")
def osrm():
    return pytest.importorskip("osrm", reason="osrm-bindings needs the maps extra, and Python 3.12 or later")


@pytest.fixture(scope="session")
def riverton(osmium, tmp_path_factory):
    return str(atlas.riverton(tmp_path_factory.mktemp("maps")))


@pytest.fixture
def locate(osmium, tmp_path):
    """Saves an atlas, and returns the function that matches an address on it."""
    from routeloom.plugins.maps import MapGeocoder

    def on(drawn):
        geocoder = MapGeocoder(file=str(drawn.save(tmp_path / "drawn.osm")))
        return lambda address: geocoder.locate([address], lambda done, total: None)[0]

    return on


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a command in an empty folder, checks its exit code, and returns what it said, on one line."""
    monkeypatch.chdir(tmp_path)

    def run(line, *more, code=0):
        result = CliRunner().invoke(app, [*line.split(), *map(str, more)], catch_exceptions=False)
        assert result.exit_code == code, result.output
        return " ".join(result.output.split())

    return run
