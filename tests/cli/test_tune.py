import os
import signal
import subprocess
import sys
from pathlib import Path

import dials
import optuna
import pytest

import routeloom

LINE = "tune --recipe dial.toml --time-limit 60 --seeds 1 --plugin dials"


@pytest.fixture
def files(save):
    save("dial.toml", '[algorithm]\nname = "dial"\n')
    for number in range(6):
        routeloom.write(dials.problem(number), f"p{number}.json")
    return [f"p{number}.json" for number in range(6)]


def trials():
    return optuna.load_study(study_name="routeloom", storage="sqlite:///tuned.db").trials


def test_the_tuned_recipe_goes_straight_to_solve(run, save, files):
    save("space.toml", '[space]\n"algorithm.x" = { low = 0.1, high = 0.3 }\n')
    result = run(f"{LINE} --trials 4 --space space.toml --holdout p0.json --holdout p1.json --holdout p2.json", *files)
    assert result.stdout.startswith("A real gain. On 3 unseen problems")
    assert "Parameter importance" in Path("tuned.html").read_text(encoding="utf-8")
    assert len(trials()) == 4
    run("solve p0.json --recipe tuned.toml --plugin dials --out plan.json")
    assert 0.1 <= routeloom.read_plan("plan.json", dials.problem(0)).run.recipe["algorithm"]["x"] <= 0.3
    assert "cannot resume" in run(LINE, *files, code=2).stderr


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--out dial.toml", "would be overwritten"),
        ("--out p0.json", "ends in .toml"),
        ("--out absent/tuned.toml", "cannot be written"),
        ("--study tuned.html", "different files"),
        ("--study dial.toml", "goes to --space"),
        ("--space absent.toml", "absent.toml: cannot be read"),
        ("absent.json", "absent.json"),
    ],
)
def test_faults_show_before_any_run(run, files, flags, message):
    assert message in run(f"{LINE} {flags}", *files, code=2).stderr
    assert not Path("tuned.db").exists()


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_the_same_command_resumes_with_no_finished_trial_lost(run, files, ending):
    line = f"{LINE} --trials 9 --holdout-seeds 1 --set algorithm.pause=0.03"
    command = [sys.executable, "-m", "routeloom", *line.split(), *files]
    environment = os.environ | {"PYTHONPATH": str(Path(dials.__file__).parent)}
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True, process_group=0) as process:
        assert any(told.startswith("Trial 2") for told in process.stderr)
        # A terminal sends Ctrl-C to the workers too; kill -9 hits only the parent.
        (os.killpg if ending == "SIGINT" else os.kill)(process.pid, getattr(signal, ending))
        # The workers hold the pipe too, so this returns only once they have gone.
        rest = process.stderr.read()
    assert process.returncode == (130 if ending == "SIGINT" else -9)
    assert "Traceback" not in rest
    finished = [trial for trial in trials() if trial.state.is_finished()]
    assert 2 <= len(finished) < 9
    assert "Resuming" in run(line, *files).stderr
    after = trials()
    assert [trial.state.name in ("COMPLETE", "PRUNED") for trial in after] == [True] * 9
    assert [after[trial.number] for trial in finished] == finished
