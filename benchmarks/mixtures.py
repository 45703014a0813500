"""Solve seeded random mixtures of every feature with every recipe, and print each seed whose plan has a fault.

python benchmarks/mixtures.py [--count N] [--first-seed N] [--recipes NAME,NAME] [--checker FILE]

A seed fixes the problem, and which of the recipes solves it. To see one failure again, give its seed and recipe with
`--count 1`; `--keep FOLDER` saves its problem and plan. The exit code is 1 if any seed fails.
"""

import argparse
import json
import sys
import time
import warnings
from collections import Counter
from pathlib import Path

from routeloom.core import RouteloomWarning, registry_with

# The generator and the judges are those of the tests.
sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
from mixture_trials import ALL_FEATURES, Outcome, load_checker, mixture, try_recipe

FAULTS_SHOWN = 3
REPORT_EVERY = 500


def names_among(known: list[str], given: str) -> list[str]:
    names = given.split(",")
    if unknown := [name for name in names if name not in known]:
        raise argparse.ArgumentTypeError(f"there is no {unknown[0]}; choose from {', '.join(known)}")
    return names


def arguments() -> argparse.Namespace:
    recipes = sorted(registry_with().recipes)
    parser = argparse.ArgumentParser(description="Judge the plans for random mixtures of features.")
    parser.add_argument("--count", type=int, default=1000, help="how many mixtures; 1,000 by default")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument(
        "--recipes", type=lambda given: names_among(recipes, given), default=recipes, help="they take turns"
    )
    parser.add_argument(
        "--without", type=lambda given: names_among(list(ALL_FEATURES), given), default=[], help="features to leave out"
    )
    parser.add_argument("--iterations", type=int, help="by default, a few for each recipe")
    parser.add_argument("--checker", type=Path, help="a Python file with check(problem, plan) -> cost, missing, faults")
    parser.add_argument("--keep", type=Path, help="a folder for the problem and plan of each failure")
    options = parser.parse_args()
    if options.checker is not None and not options.checker.is_file():
        parser.error(f"there is no file {options.checker}")
    return options


def keep(folder: Path, name: str, problem: dict[str, object], outcome: Outcome) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for kind, document in (("problem", problem), ("plan", outcome.plan)):
        if document is not None:
            (folder / f"{name}.{kind}.json").write_text(json.dumps(document), encoding="utf-8")


def main() -> None:
    options = arguments()
    warnings.simplefilter("ignore", RouteloomWarning)
    checker = options.checker and load_checker(options.checker)
    tally: Counter[str] = Counter()
    for done, seed in enumerate(range(options.first_seed, options.first_seed + options.count), 1):
        recipe = options.recipes[seed % len(options.recipes)]
        problem = mixture(seed, options.without)
        outcome = try_recipe(problem, recipe, seed, checker, options.iterations)
        tally.update(failed=bool(outcome.faults), refused=outcome.refused, outside=outcome.judged_outside)
        if outcome.faults:
            print(f"seed {seed}, {recipe}: {' | '.join(outcome.faults[:FAULTS_SHOWN])}", flush=True)
            if options.keep:
                keep(options.keep, f"{seed}-{recipe}", problem, outcome)
        if done % REPORT_EVERY == 0 or done == options.count:
            print(
                f"{done} mixtures: {tally['failed']} failed, {tally['refused']} refused by exact,"
                f" {tally['outside']} judged by the outside checker too. Processor time: {time.process_time():.0f} s.",
                flush=True,
            )
    sys.exit(1 if tally["failed"] else 0)


if __name__ == "__main__":
    main()
