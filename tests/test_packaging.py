"""The wheel, built from a copy of the checkout that has another name and the clutter of daily work."""

import shutil
import subprocess
import sys
import zipfile
from importlib.metadata import entry_points

import pytest

import routeloom

PACKAGES = ("cli", "core", "plugins", "replanning", "service", "testing", "tuning", "web")
TOP_FILES = ("__init__.py", "__main__.py", "py.typed")
EXAMPLE = "examples/deliveries.xlsx"
NEW_FILES = ("plugins/later/__init__.py", "plugins/later/deep/page.html", "web/vendor/LICENSE")
CLUTTER = (".venv/lib/site.py", "core/__pycache__/old.cpython-311.pyc", "core/__pycache__/old.nbi", "out/plan.html")


@pytest.fixture(scope="module")
def clone(checkout, tmp_path_factory):
    folder = tmp_path_factory.mktemp("packaging") / "my clone-2"
    folder.mkdir()
    for name in (*PACKAGES, "tests", "docs", "benchmarks", "examples"):
        if (checkout / name).is_dir():
            shutil.copytree(checkout / name, folder / name, ignore=shutil.ignore_patterns("__pycache__", ".*"))
    for name in (*TOP_FILES, "pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(checkout / name, folder)
    for name in (*NEW_FILES, *CLUTTER):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).touch()
    return folder


@pytest.fixture(scope="module")
def wheel(clone):
    """The names in a wheel that was built from the source archive, as a release is."""
    built = subprocess.run(
        [sys.executable, "-m", "build", "--no-isolation", "--outdir", clone.parent / "dist", clone],
        capture_output=True,
        text=True,
    )
    assert built.returncode == 0, built.stdout + built.stderr
    with zipfile.ZipFile(next((clone.parent / "dist").glob("*.whl"))) as archive:
        return set(archive.namelist())


def test_the_wheel_holds_every_source_and_data_file_and_nothing_else(clone, wheel):
    files = [file.relative_to(clone) for package in PACKAGES for file in (clone / package).rglob("*") if file.is_file()]
    wanted = {*TOP_FILES, EXAMPLE, *(file.as_posix() for file in files if "__pycache__" not in file.parts)}
    assert set(NEW_FILES) <= wanted
    assert {name for name in wheel if ".dist-info/" not in name} == {f"routeloom/{name}" for name in wanted}


def test_the_wheel_holds_the_licence(wheel):
    assert any(name.endswith(".dist-info/licenses/LICENSE") for name in wheel)


def test_no_package_at_the_top_is_left_out(checkout):
    assert {file.parent.name for file in checkout.glob("*/__init__.py")} <= set(PACKAGES)


def test_every_plugin_folder_has_an_entry_point(checkout):
    folders = {f"routeloom.plugins.{file.parent.name}" for file in checkout.glob("plugins/*/__init__.py")}
    installed = {entry.value for entry in entry_points(group="routeloom")}
    assert folders == {name for name in installed if name.startswith("routeloom.plugins.")}


def test_every_public_name_exists():
    assert [name for name in routeloom.__all__ if not hasattr(routeloom, name)] == []
    assert routeloom.__version__[0].isdigit()
    assert not hasattr(routeloom, "slove")
