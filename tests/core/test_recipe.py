"""Recipes: reading, settings, refusals, and the stored format."""

import tomllib
from pathlib import Path

import pytest

from routeloom.core import InputError, load_recipe, parse_setting, registry_with

STORED = sorted((Path(__file__).parent / "format_1").glob("*.toml"))
TEXT = '# Départ\nformat = 1\n[algorithm]\nname = "lns"\nruin = { name = "strings", stops = 12 }\n'


def loaded(source, **settings):
    return load_recipe(source, registry_with(), settings)


def holds(whole, part):
    """Whether every value of `part` is in `whole`, which may have gained parameters since."""
    if isinstance(part, dict):
        return all(key in whole and holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == part


@pytest.mark.parametrize("name", ["default", "ga-aco", "memetic", "sa", "tabu"])
def test_a_recipe_of_format_1_opens_whole(name):
    (path,) = (path for path in STORED if path.stem == name)
    assert holds(loaded(path).as_dict(), tomllib.loads(path.read_text(encoding="utf-8")))


@pytest.mark.parametrize("name", sorted(registry_with().recipes))
def test_a_recipe_survives_being_written_out(name):
    assert loaded(tomllib.loads(loaded(name).as_toml())) == loaded(name)


@pytest.mark.filterwarnings("ignore:the file is not Unicode")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_file_means_the_same_however_it_was_saved(tmp_path, encoding, newline):
    (tmp_path / "mine.toml").write_text(TEXT, encoding=encoding, newline=newline)
    assert loaded(tmp_path / "mine.toml") == loaded(tomllib.loads(TEXT))


def test_a_setting_changes_one_value_at_any_depth():
    before, after = loaded("ga-aco"), loaded("ga-aco", **{"algorithm.members.0.mutation.rate": 0.5})
    expected = before.as_dict()
    expected["algorithm"]["members"][0]["mutation"]["rate"] = 0.5
    assert after.as_dict() == expected != before.as_dict()


@pytest.mark.parametrize("key", ["algorithm.acceptance", "algorithm.acceptance.name"])
def test_another_component_comes_with_its_own_parameters(key):
    assert loaded("default", **{key: "hill-climbing"}).as_dict()["algorithm"]["acceptance"] == {"name": "hill-climbing"}


@pytest.mark.parametrize(
    ("text", "value"), [("a=3", 3), ("a = 0.5", 0.5), ("a=2-opt", "2-opt"), ('a=["x"]', ["x"]), ("a=true", True)]
)
def test_a_settings_value_is_toml_or_a_word(text, value):
    assert parse_setting(text) == ("a", value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('format = 2\nalgorithm = "lns"', "format 1, not 2"),
        ('algoritm = "lns"', 'no key "algoritm".*"algorithm"'),
        ("format = 1", 'needs an "algorithm"'),
        ('algorithm = "lsn"', "lsn"),
        ('[algorithm]\nname = "lns"\nruin = { name = "strings", stop = 3 }', r"algorithm\.ruin.*stop"),
        ('[algorithm]\nname = "lns"\nvalid_share = nan', "valid_share"),
        ('[algorithm]\nname = "lns"\nruin = "greedy"', r"algorithm\.ruin.*greedy"),
        ('[algorithm]\nname = "ln', "not valid TOML"),
    ],
)
def test_a_fault_is_named_with_its_file(tmp_path, text, message):
    (tmp_path / "mine.toml").write_text(text)
    with pytest.raises(InputError, match=rf"mine\.toml.*{message}"):
        loaded(tmp_path / "mine.toml")
