"""Test the papers' claims, and print each paper's figures beside ours as Markdown.

python benchmarks/claims.py [PAPER ...] [--seeds N] [--data FOLDER] [--thorough]

It needs no data: problems are generated in each paper's model. Only the comparison with Sadouni's Table 1 needs his
own problems, in the folder cases/liu-shen/ under `--data`.
"""

import argparse
import importlib
from pathlib import Path

from paper_claims.findings import Setup, as_table
from paper_claims.runs import processor_time

PAPERS = ("firouzi", "lee_yu", "aboueldahab", "sadouni", "mahdavi")


def main() -> None:
    parser = argparse.ArgumentParser(description="Test the papers' claims.")
    parser.add_argument("papers", nargs="*", metavar="PAPER", help=f"any of {', '.join(PAPERS)}; all by default")
    parser.add_argument("--seeds", type=int, help="runs of each experiment; by default each paper has its own number")
    parser.add_argument("--data", type=Path, help="a folder that holds cases/liu-shen/")
    parser.add_argument("--thorough", action="store_true", help="add the slowest experiments")
    options = parser.parse_args()
    if unknown := [paper for paper in options.papers if paper not in PAPERS]:
        parser.error(f"there is no paper {unknown[0]}; choose from {', '.join(PAPERS)}")
    if options.seeds is not None and options.seeds < 1:
        parser.error("--seeds must be at least 1")
    if options.data is not None and not (options.data / "cases" / "liu-shen").is_dir():
        parser.error(f"{options.data} has no folder cases/liu-shen; leave out --data to use generated problems")
    for paper in options.papers or PAPERS:
        module, began = importlib.import_module(f"paper_claims.{paper}"), processor_time()
        setup = Setup(range(1, (options.seeds or module.SEEDS) + 1), options.data, options.thorough)
        print(f"## {module.TITLE}\n")
        for line in as_table(module.RECIPES, module.findings(setup)):
            print(line, flush=True)
        print(f"\nSeeds: {len(setup.seeds)}. Processor time: {processor_time() - began:.0f} s.\n")


if __name__ == "__main__":
    main()
