from pathlib import Path

import dials
import optuna
import pytest
from attrs import frozen

from routeloom import InputError
from routeloom.core import Algorithm, load_recipe, parameter, registry_with
from routeloom.tuning.study.derive import derive_space
from routeloom.tuning.study.space import dimensions, draw, locate
from routeloom.tuning.study.study_file import read_study_file


@frozen
class Nest(Algorithm):
    """Has every sort of field."""

    name = "nest"
    inner: Algorithm = parameter("dial", tune=("dial", "nest"), help="Offers itself")
    knobs: tuple[dials.Knob, ...] = parameter(("fine", "plain"), help="A list")
    weights: tuple[float, ...] = parameter((1.0, 2.0), tune=(0, 3), help="A list of numbers")
    cap: int | None = parameter(None, tune=(1, 100), log=True, help="Optional")
    flag: bool = parameter(False, tune=(False, True), help="A truth")
    word: str = parameter("c", tune=("a", "b"), help="A text")


REGISTRY = registry_with([dials, Nest])


def space_of(algorithm="dial", **study_file):
    return derive_space(load_recipe({"algorithm": algorithm}, REGISTRY), REGISTRY, read_study_file(study_file))[0]


def ranges(algorithm="dial", **study_file):
    return {one.key.removeprefix("algorithm."): str(one) for one in dimensions(space_of(algorithm, **study_file))}


def samples(space, count=30):
    study = optuna.create_study(sampler=optuna.samplers.RandomSampler(1))
    trials = [study.ask() for _ in range(count)]
    return [(load_recipe(draw(space, trial), REGISTRY), trial.params) for trial in trials]


def test_the_space_comes_from_nested_conditional_and_listed_fields():
    assert ranges("nest") == {
        "inner.x": "0 to 1",
        "inner.knob": "plain | fine",
        "inner.knob[fine].turns": "0 to 6",
        "knobs.0.turns": "0 to 6",
        "weights.0": "0 to 3",
        "weights.1": "0 to 3",
        "cap": "none | set",
        "cap[set]": "1 to 100, log scale",
        "flag": "false | true",
        "word": "c | a | b",
    }


def test_a_parameter_is_drawn_only_when_its_component_is_chosen():
    drawn = samples(space_of("nest"))
    assert {recipe.algorithm.inner.knob.name for recipe, _ in drawn} == {"plain", "fine"}
    for recipe, params in drawn:
        assert ("algorithm.inner.knob[fine].turns" in params) == (recipe.algorithm.inner.knob.name == "fine")
        assert locate(space_of("nest"), recipe.as_dict()) == params


@pytest.mark.parametrize("name", sorted(set(REGISTRY.recipes) - {"exact", "three-phase"}))
def test_each_built_in_recipe_lies_in_its_own_space(name):
    recipe = load_recipe(name, REGISTRY)
    space, _ = derive_space(recipe, REGISTRY, read_study_file(None))
    assert load_recipe(draw(space, optuna.trial.FixedTrial(locate(space, recipe.as_dict()))), REGISTRY) == recipe


def test_a_declared_range_stretches_to_the_recipes_value():
    assert ranges({"name": "dial", "knob": {"name": "fine", "turns": 9}})["knob[fine].turns"] == "0 to 9"


def test_a_study_file_fixes_narrows_and_adds():
    rules = {
        "algorithm.knob": "fine",
        "algorithm.x": {"high": 0.5},
        "algorithm.noise": {"low": 0, "high": 4, "step": 2},
    }
    assert ranges(space=rules) == {"x": "0 to 0.5", "knob.turns": "0 to 6", "noise": "0 to 4, in steps of 2"}
    assert {recipe.algorithm.x for recipe, _ in samples(space_of(space={"algorithm.x": 0.25}))} == {0.25}


def test_alternatives_keep_what_they_spell_out():
    rules = {"algorithm.knob": [{"name": "fine", "turns": 1}, "fine", "plain"], "algorithm.x": [0.1, 0.3]}
    assert ranges(space=rules) == {"x": "0.1 | 0.3", "knob": "fine | fine 2 | plain", "knob[fine 2].turns": "0 to 6"}


def test_a_star_stands_for_every_component_of_the_kind():
    assert ranges(space={"algorithm.knob": "*"}, only=True) == {"knob": "fine | plain"}


def test_the_rule_that_names_its_alternative_wins():
    rules = {"algorithm.knob": ["fine", "fine"], "algorithm.knob.turns": [1, 2], "algorithm.knob[fine 2].turns": [3, 4]}
    found = ranges(space=rules, only=True)
    assert (found["knob[fine].turns"], found["knob[fine 2].turns"]) == ("1 | 2", "3 | 4")


def test_keep_leaves_a_whole_component_alone_and_lists_take_lists():
    found = ranges("nest", keep=["algorithm.inner"], space={"algorithm.knobs": [[], ["plain", "fine"]]})
    assert not [key for key in found if key.startswith("inner")]
    assert (found["knobs"], found["knobs[plain+fine].1.turns"]) == ("nothing | plain+fine", "0 to 6")


def test_keys_mean_the_same_with_and_without_quotes_however_the_file_is_saved():
    text = '[space]\r\nalgorithm.x = { low = 0.1, high = 0.4 }\r\nalgorithm.knob.name = ["fine"]\r\n'
    Path("space.toml").write_bytes(text.encode("utf-16"))
    assert read_study_file("space.toml").space == {"algorithm.x": {"low": 0.1, "high": 0.4}, "algorithm.knob": ["fine"]}


@pytest.mark.parametrize(
    ("study_file", "message"),
    [
        ({"space": {"algorithm.nosie": 1}}, 'no such parameter. Did you mean "algorithm.noise"'),
        ({"space": {"algorithm.knob[plain].turns": 1}}, "no such parameter"),
        ({"keep": ["algorithm.nob"]}, "no such parameter"),
        ({"space": {"algorithm.x": {"low": 0, "high": 2}}}, "algorithm.x: high: must be at most 1"),
        ({"space": {"algorithm.x": {"low": 0.8, "high": 0.2}}}, "is above high"),
        ({"space": {"algorithm.x": {"low": 0, "high": 1, "log": True}}}, "log scale lies above 0"),
        ({"space": {"algorithm.x": {"low": 0, "hihg": 1}}}, 'Did you mean "high"'),
        ({"space": {"algorithm.x": {"low": 0, "high": 1, "step": 0.3}}}, "do not lead"),
        ({"space": {"algorithm.noise": {"low": 0}}}, "needs both"),
        ({"space": {"algorithm.noise": [1.5]}}, "whole number"),
        ({"space": {"algorithm.x": []}}, "is empty"),
        ({"space": {"algorithm.knob": {"low": 0, "high": 1}}}, "no number"),
        ({"space": {"algorithm.knob": ["fien"]}}, 'Did you mean "fine"'),
        ({"only": True}, "nothing is left to tune"),
        ({"spcae": {}}, 'Did you mean "space"'),
        ({"format": 2}, "newer than 1"),
    ],
)
def test_a_bad_study_file_is_refused(study_file, message):
    with pytest.raises(InputError, match=message):
        space_of(**study_file)


def test_a_recipes_repair_survives_tuning():
    recipe = load_recipe("default", REGISTRY, {"repair": "drop-and-insert"})
    space, _ = derive_space(recipe, REGISTRY, read_study_file(None))
    assert load_recipe(draw(space, optuna.trial.FixedTrial(locate(space, recipe.as_dict()))), REGISTRY) == recipe
