"""Test the papers' claims, and print each paper's figures beside ours as Markdown.

python benchmarks/claims.py [PAPER ...] [--seeds N] [--data FOLDER]
"""

import argparse
import importlib
import time
from pathlib import Path

from paper_claims.findings import Setup, as_table

PAPERS = ("firouzi", "lee_yu", "aboueldahab", "sadouni", "mahdavi")
DATA = Path(__file__).resolve().parents[2] / "shared"


def main() -> None:
    parser = argparse.ArgumentParser(description="Test the papers' claims.")
    parser.add_argument("papers", nargs="*", metavar="PAPER", help=f"any of {', '.join(PAPERS)}; all by default")
    parser.add_argument("--seeds", type=int, default=10, help="runs of each experiment")
    parser.add_argument("--data", type=Path, default=DATA, help="the folder that holds cases/ and benchmarks/")
    options = parser.parse_args()
    if unknown := [paper for paper in options.papers if paper not in PAPERS]:
        parser.error(f"there is no paper {unknown[0]}; choose from {', '.join(PAPERS)}")
    if options.seeds < 1:
        parser.error("--seeds must be at least 1")
    setup = Setup(range(1, options.seeds + 1), options.data if (options.data / "cases").is_dir() else None)
    for paper in options.papers or PAPERS:
        module, began = importlib.import_module(f"paper_claims.{paper}"), time.process_time()
        print(f"## {module.TITLE}\n")
        for line in as_table(module.findings(setup)):
            print(line, flush=True)
        print(f"\n{options.seeds} seeds, {time.process_time() - began:.0f} s of processor time.\n")


if __name__ == "__main__":
    main()
