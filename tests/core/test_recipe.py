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


def test_settings_reach_into_what_was_left_at_its_default():
    settings = {"algorithm": "sa", "algorithm.proposals.0.nearby": 0.125, "algorithm.cooling.name": "geometric"}
    expected = loaded({"algorithm": {"name": "sa", "cooling": "geometric"}}).as_dict()
    expected["algorithm"]["proposals"][0]["nearby"] = 0.125
    assert loaded("default", **settings).as_dict() == expected
    assert loaded("sa", **{"algorithm": "lns", "algorithm.ruin.stops": 7}).algorithm.ruin.stops == 7
    with pytest.raises(InputError, match="no position in a list of 4"):
        loaded("default", **{"algorithm": "sa", "algorithm.proposals.4.nearby": 0.5})
    with pytest.raises(InputError, match='Did you mean "proposals"'):
        loaded("default", **{"algorithm": "sa", "algorithm.proposal.0.nearby": 0.5})


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("[" + "'a' . " * 50_000 + "b]", "32 deep"),
        ("a = {" + '"#".' * 50_000 + "b = 1}", "32 deep"),
        ("a = " + "[" * 5000 + "]" * 5000, "32 deep"),
        ("[" + "a." * 20 + "a]\n" + "b." * 20 + "b = 1", "32 deep"),
        ("format = " + "9" * 5000, "100 characters"),
        ("format = 0x" + "f" * 5000, "100 characters"),
        ("format = 1." + "0" * 5000, "100 characters"),
        ("a = [" + "1," * 20_000 + "]", "10,000 values"),
        ("#" * 1_000_001, "1,000,000 bytes"),
    ],
    ids=range(9),
)
def test_a_file_past_a_limit_is_refused_by_that_limit(tmp_path, text, limit):
    (tmp_path / "mine.toml").write_text(text)
    with pytest.raises(InputError, match=limit):
        loaded(tmp_path / "mine.toml")


def test_comments_and_strings_count_towards_no_depth_or_number(tmp_path):
    noise = "[{a." * 50 + "9" * 200
    (tmp_path / "mine.toml").write_text(f"# {noise} it's\n{TEXT}", encoding="utf-8")
    assert loaded(tmp_path / "mine.toml") == loaded(tomllib.loads(TEXT))
    assert parse_setting(f'a=[\'{noise}\', """\n"{noise}"""]') == ("a", [noise, f'"{noise}'])
    assert parse_setting(f"key={'9f' * 100}") == ("key", "9f" * 100)


def test_settings_and_dicts_have_the_same_limits():
    endless = {"name": "lns"}
    endless["ruin"] = endless
    for attempt in (
        lambda: loaded({"algorithm": endless}),
        lambda: loaded({"format": 10**5000}),
        lambda: loaded("default", **{"algorithm." * 5000 + "a": 1}),
        lambda: parse_setting("a=" + "9" * 5000),
        lambda: parse_setting("a={" + "a." * 50_000 + "a=1}"),
    ):
        with pytest.raises(InputError, match="at most"):
            attempt()
