import re
import sqlite3
from contextlib import closing
from pathlib import Path

import dials
import optuna
import pytest
from attrs import evolve

import routeloom
from routeloom import InputError, PluginError, RouteloomError, RouteloomWarning, hookimpl

FORMAT_1 = Path(__file__).parent / "format_1"


def stored(path="study.db"):
    return optuna.load_study(study_name="routeloom", storage=f"sqlite:///{path}")


def test_tuning_finds_the_optimum_and_proves_the_gain(tune, problems):
    result = tune(start={"noise": 1}, trials=30, holdout_seeds=3)
    assert result.trials[0].values == {"algorithm.x": 0.9, "algorithm.knob": "plain"}
    assert result.trials[0].score == pytest.approx(1)
    assert result.recipe.algorithm.x == pytest.approx(0.2, abs=0.1)
    assert result.improved
    assert 0.05 < result.comparison.low < result.comparison.gain < result.comparison.high < 0.25
    assert next(iter(result.importance)) == "algorithm.x"
    pruned = [trial.runs for trial in result.trials if trial.state == "pruned"]
    assert len(pruned) > 5
    assert max(pruned) < len(result.problems)
    result.write_recipe("tuned.toml")
    plan = routeloom.solve(problems[0], "tuned.toml", plugins=[dials])
    assert plan.run.recipe == result.recipe.as_dict()


def test_the_comparison_uses_only_unseen_problems_and_seeds(tune):
    seen = []

    class Watcher:
        @hookimpl
        def routeloom_search_finished(self, plan):
            seen.append((plan.problem, plan.run.seed))

    with pytest.warns(RouteloomWarning, match="no time limit"):
        result = tune(seeds=2, trials=6, time_limit=None, iterations=1, plugins=[dials, Watcher(), *dials.here()[1:]])
    count = sum(trial.runs for trial in result.trials)
    for part in (0, 1):
        assert {run[part] for run in seen[:count]}.isdisjoint(run[part] for run in seen[count:])
    assert {name for name, _ in seen[count:]} == set(result.held_out) == {"p1", "p4", "p7"}
    assert len(seen) - count == 2 * result.comparison.pairs


def test_a_winner_by_luck_is_not_called_a_gain(tune):
    result = tune([dials.problem(0, stops) for stops in range(1, 10)], start={"deaf": True, "noise": 30}, trials=20)
    assert result.trials[result.winner].score < 0.97
    assert not result.improved
    assert str(result).startswith("No real gain.")


def test_the_start_is_the_first_trial_even_outside_the_space(tune):
    result = tune(start={"x": 0.2}, space={"space": {"algorithm.x": {"low": 0.7, "high": 1}}}, trials=5)
    assert (result.winner, result.comparison, result.recipe) == (0, None, result.start)
    assert "the starting recipe is the best" in str(result)


def test_one_problem_proves_nothing_about_others(tune, problems):
    assert "on the problem it was tuned on" in str(tune(problems[:1], seeds=2))


def test_cheap_partial_plans_do_not_win(tune):
    result = tune(start={"mishap": "skip", "below": 0.5})
    assert result.recipe.algorithm.x >= 0.5
    assert max(trial.score for trial in result.trials) > 10


@pytest.mark.parametrize(("mishap", "message"), [("raise", "the dial <b>broke</b>"), ("refuse", "x is too low")])
def test_a_failed_trial_is_recorded_and_the_study_goes_on(tune, mishap, message):
    with pytest.warns(RouteloomWarning, match="of 12 trials failed"):
        result = tune(start={"mishap": mishap, "below": 0.5}, study="study.db")
    assert len(result.trials) == 12
    for trial in stored().trials:
        assert (trial.state.name == "FAIL") == (trial.params["algorithm.x"] < 0.5)
        assert (message in trial.user_attrs.get("error", "")) == (trial.state.name == "FAIL")
    result.write_report("report.html")
    assert "<b>broke" not in Path("report.html").read_text(encoding="utf-8")


def test_a_crash_costs_only_its_own_trial(tune):
    space = {"only": True, "space": {"algorithm.x": 0.1, "algorithm.noise": [0, 1]}}
    with pytest.warns(RouteloomWarning, match="its process died"):
        result = tune(start={"mishap": "crash", "below": 0.5}, space=space, trials=2, plugins=[dials])
    assert [trial.state for trial in result.trials] == ["complete", "failed"]


def test_a_start_that_fails_ends_the_study_with_the_reason(tune):
    with pytest.raises(PluginError, match=r"the starting recipe fails.*On p0 with seed 1.*broke"):
        tune(start={"below": 1.0})


def test_a_run_cut_short_by_ctrl_c_is_not_scored(tune):
    with pytest.raises(KeyboardInterrupt):
        tune(start={"mishap": "interrupt", "below": 0.5}, study="study.db")
    last = stored().trials[-1]
    assert (last.state.name, last.intermediate_values) == ("RUNNING", {})


def test_the_limit_on_runs_holds(tune):
    assert 40 - 6 < sum(trial.runs for trial in tune(trials=100, runs=40).trials) <= 40


@pytest.mark.parametrize("moment", [3, 9, 25])
def test_resuming_repeats_no_finished_run(tune, moment):
    """The moments fall in the first trial, in a later one, and in the comparison."""
    calls = iter(range(1, 1000))

    def interrupt(fraction, text):
        if next(calls) == moment:
            raise KeyboardInterrupt

    options = {"start": {"diary": "diary.txt"}, "trials": 4, "study": "odd ?%20#name.db"}
    # So that no warming up gets into the diary.
    tune(start=options["start"], space={"space": {"algorithm.knob": "fine"}}, trials=2)
    Path("diary.txt").unlink()
    with pytest.raises(KeyboardInterrupt):
        tune(**options, progress=interrupt)
    result = tune(**options)
    assert [trial.number for trial in result.trials] == [0, 1, 2, 3]
    made = sum(trial.runs for trial in result.trials) + 2 * result.comparison.pairs
    assert len(Path("diary.txt").read_text().splitlines()) == made
    assert sorted(path.name for path in Path().iterdir()) == ["diary.txt", "odd ?%20#name.db"]


def test_a_longer_study_draws_new_values_and_pays_for_its_second_look(tune, problems):
    first = tune(trials=3, study="study.db")
    renamed = [evolve(problem, name=f"q{9 - number}") for number, problem in enumerate(problems)]
    second = tune(renamed[::-1], trials=12, study="study.db")
    assert second.trials[:3] == first.trials
    assert len({trial.values["algorithm.x"] for trial in second.trials}) == 12
    assert (first.comparison.confidence, second.comparison.confidence) == (0.95, 0.975)


def test_resuming_with_anything_else_is_refused_with_the_reason(tune, problems):
    tune(trials=1, study="study.db")
    changes = {
        "its problems are not given: p8": {"given": problems[:8]},
        "are not in it: p9": {"given": [*problems, dials.problem(9)]},
        "have changed, or are read with other options: p0": {"given": [dials.problem(0, 3), *problems[1:]]},
        "holds out other problems: p1, p4, p7": {"holdout": problems[:2]},
        "algorithm.x was 0 to 1 and is 0 to 0.5": {"space": {"space": {"algorithm.x": {"high": 0.5}}}},
        "starting recipe differs: algorithm.x was 0.9 and is 0.8": {"start": {"x": 0.8}},
        "its runs had 60 s, not 30 s": {"time_limit": 30},
        "its seeds were 1, not 1, 2": {"seeds": 2},
    }
    for message, options in changes.items():
        with pytest.raises(InputError, match=re.escape(message)):
            tune(study="study.db", **options)
    assert len(stored().trials) == 1
    assert len(tune(trials=1, seeds=2, study="study.db", name="another").trials) == 1


def test_the_earlier_of_two_processes_leaves_the_study(tune):
    def resume_meanwhile(sentence):
        if sentence.startswith("Trial 1"):
            tune(trials=3, study="study.db")

    with pytest.raises(RouteloomError, match="another process has resumed"):
        tune(trials=3, study="study.db", log=resume_meanwhile)
    assert [trial.state.is_finished() for trial in stored().trials] == [True] * 3


def test_a_study_of_format_1_resumes_and_a_newer_one_is_refused(tune):
    with closing(sqlite3.connect("study.db")) as database:
        database.executescript((FORMAT_1 / "study.sql").read_text())
    before = [trial.params for trial in stored().trials]
    with pytest.warns(RouteloomWarning, match="has changed since the study began"):
        result = tune(trials=5, study="study.db")
    assert [trial.values for trial in result.trials[:3]] == before
    assert result.improved
    stored().set_user_attr("routeloom", {"format": 2})
    with pytest.raises(InputError, match="format 2, which is newer"):
        tune(study="study.db")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"study": "notes.txt"}, "no SQLite database"),
        ({"study": "absent/study.db"}, "cannot hold a study"),
        ({"study": "nosuch://ann:secret@127.0.0.1/db"}, r"ann:\*\*\*@127.0.0.1/db: the storage cannot be opened"),
        ({"trials": 0}, "trials: must be at least 1"),
        ({"time_limit": 0}, "time_limit: must be above 0"),
        ({"runs": 5}, "too few"),
        ({"given": []}, "no problem is given"),
        ({"given": [dials.problem(1), evolve(dials.problem(1), name="copy")]}, "copy: this is the same problem as p1"),
    ],
)
def test_bad_arguments_are_refused(tune, options, message):
    Path("notes.txt").write_text("mine")
    with pytest.raises(InputError, match=message):
        tune(**options)
    assert Path("notes.txt").read_text() == "mine"
