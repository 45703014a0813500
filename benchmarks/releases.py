"""Routeloom as a solver in a process of its own: the installed one, or any commit of this repository.

Run as a script it is that process, and so it uses only what every release has.
"""

import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import Any, NamedTuple

import platformdirs

import routeloom

REPOSITORY = Path(__file__).resolve().parents[1]


def git(*arguments: str) -> bytes:
    return subprocess.run(["git", "-C", REPOSITORY, *arguments], capture_output=True, check=True).stdout


def commit_of(revision: str) -> str:
    """The hash of a branch, tag or commit, shortened to seven digits."""
    try:
        return git("rev-parse", "--verify", f"{revision}^{{commit}}").decode()[:7]
    except subprocess.CalledProcessError:
        sys.exit(f'There is no commit "{revision}" in {REPOSITORY}.')


def built(commit: str) -> Path:
    """A cached folder that holds the commit as an installed package. It borrows this environment's dependencies."""
    folder = platformdirs.user_cache_path("routeloom-releases") / commit
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
            source, target = Path(scratch, "source"), Path(scratch, "target")
            with tarfile.open(fileobj=BytesIO(git("archive", commit))) as archive:
                archive.extractall(source, filter="data")
            install = ["install", "--quiet", "--disable-pip-version-check", "--no-deps", "--target", target, source]
            subprocess.run([sys.executable, "-m", "pip", *install], check=True)
            shutil.move(target, folder)
    return folder


class Run(NamedTuple):
    """A process that solves a problem, and the folder where it leaves its report, its plan and any errors."""

    commit: str | None
    problem: routeloom.Problem
    folder: Path
    process: "subprocess.Popen[bytes]"

    def outcome(self) -> dict[str, Any]:
        """Wait for the end. Gives the `plan` and `cpu_share`, or why the problem was `refused`, or the `error`."""
        if exit_code := self.process.wait():
            last_line = (self.folder / "errors.txt").read_text().strip().rpartition("\n")[2]
            return {"error": last_line or f"exit code {exit_code}"}
        report: dict[str, Any] = json.loads((self.folder / "report.json").read_text())
        if self.commit and not Path(report["package"]).is_relative_to(built(self.commit)):
            raise RuntimeError(f"{report['package']} was imported in place of the commit {self.commit}.")
        if "refused" not in report:
            report["plan"] = routeloom.read_plan(self.folder / "plan.json", self.problem)
        return report


@contextmanager
def running(commit: str | None, problem: routeloom.Problem, options: dict[str, Any]) -> Iterator[Run]:
    """Start a run. Neither its process nor its folder outlasts the block."""
    environment = os.environ | ({"PYTHONPATH": str(built(commit))} if commit else {})
    with tempfile.TemporaryDirectory() as folder, Path(folder, "errors.txt").open("wb") as errors:
        # As JSON, the problem is the same for every release, and one that lacks a feature refuses its key.
        routeloom.write(problem, Path(folder, "problem.json"))
        command = [sys.executable, "-P", __file__, folder, json.dumps(options)]
        with subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=errors) as process:
            try:
                yield Run(commit, problem, Path(folder), process)
            finally:
                process.kill()


def solve_with(commit: str | None, problem: routeloom.Problem, **options: Any) -> dict[str, Any]:
    """The `outcome` of a run. `options` go to `solve`."""
    with running(commit, problem, options) as run:
        return run.outcome()


def main(folder: Path, options: dict[str, Any]) -> None:
    report: dict[str, Any] = {"package": routeloom.__file__}
    try:
        problem = routeloom.read(folder / "problem.json")
    except routeloom.InputError as error:
        report["refused"] = error.faults[0]
    else:
        # Compiling and imports are paid for here, outside the run that counts.
        routeloom.solve(problem, **options | {"time_limit": 0.2})
        began, cpu = time.perf_counter(), time.process_time()
        plan = routeloom.solve(problem, **options)
        report["cpu_share"] = (time.process_time() - cpu) / (time.perf_counter() - began)
        routeloom.write(plan, folder / "plan.json")
    (folder / "report.json").write_text(json.dumps(report))


if __name__ == "__main__":
    main(Path(sys.argv[1]), json.loads(sys.argv[2]))
