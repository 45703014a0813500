"""Runs HiGHS on one program. It is a script, in a process of its own, and imports nothing from Routeloom.

HiGHS can go many seconds without looking for an interrupt, but a process can be ended at once. The job arrives
pickled on standard input, and reports go back pickled as (kind, value) on standard output.
"""

import os
import pickle
import signal
import sys
import threading
from typing import Any, BinaryIO

import numpy as np

OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    # On routing programs small enough to prove, restarts and long strong branching cost more than they save.
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 2,
}


class Job:
    """First serve as many required stops as can be, then serve that many at the least cost."""

    def __init__(self, job: dict[str, Any], reports: BinaryIO) -> None:
        import highspy

        self.highspy, self.job, self.reports = highspy, job, reports
        self.whole = np.flatnonzero(job["whole"]).astype(np.int32)
        self.required = np.array(job["required"], np.int32)
        self.bound = -np.inf

    def report(self, kind: str, value: Any) -> None:
        pickle.dump((kind, value), self.reports)
        self.reports.flush()

    def solver(self, costs: Any, offset: float) -> Any:
        job, highs = self.job, self.highspy.Highs()
        for option, value in {**OPTIONS, "random_seed": job["seed"]}.items():
            highs.setOptionValue(option, value)
        sizes = len(costs), job["rows"].shape[1], len(job["values"])
        form = int(self.highspy.MatrixFormat.kRowwise), int(self.highspy.ObjSense.kMinimize), offset
        columns = costs, np.zeros(len(costs)), job["uppers"]
        matrix = job["starts"], job["columns"], job["values"]
        highs.passModel(*sizes, *form, *columns, *job["rows"], *matrix, job["whole"])
        return highs

    def is_optimal(self, highs: Any) -> bool:
        return bool(highs.getModelStatus() == self.highspy.HighsModelStatus.kOptimal)

    def complete(self, columns: Any, values: Any) -> Any:
        """The cheapest solution with these columns fixed at whole numbers, reported; `None` if there is none.

        The solver's own solutions may lean on choices such as 0.999999, and need not have their best times.
        """
        highs, fixed = self.solver(self.job["costs"], self.job["offset"]), np.round(values)
        highs.changeColsBounds(len(columns), columns, fixed, fixed)
        highs.setOptionValue("mip_feasibility_tolerance", 1e-7)
        highs.run()
        if not self.is_optimal(highs):
            return None
        solution = np.array(highs.getSolution().col_value)
        self.report("solution", solution)
        return solution

    def minimise(self, highs: Any, start: Any) -> Any:
        highs.cbMipImprovingSolution += lambda event: self.complete(self.whole, event.data_out.mip_solution[self.whole])
        binary = self.whole[self.job["uppers"][self.whole] == 1]
        while True:
            if start is not None:
                highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
            highs.run()
            if not self.is_optimal(highs):
                raise RuntimeError(f"HiGHS ended with the status {highs.modelStatusToString(highs.getModelStatus())}")
            values = np.array(highs.getSolution().col_value)
            if (solution := self.complete(self.whole, values[self.whole])) is not None:
                return solution
            # It held only within the solver's tolerances: forbid exactly these choices.
            chosen = values[binary] > 0.5
            highs.addRow(-np.inf, chosen.sum() - 1.0, len(binary), binary, np.where(chosen, 1.0, -1.0))

    def report_bound(self, bound: float) -> None:
        if self.bound < bound < np.inf:
            self.bound = bound
            self.report("bound", bound)

    def run(self) -> None:
        given, required = self.job["start"], self.required
        best = self.complete(np.array(list(given), np.int32), np.array(list(given.values())))
        if best is None or best[required].sum() < len(required) - 0.5:
            rewards = np.zeros(len(self.job["costs"]))
            rewards[required] = -1
            best = self.minimise(self.solver(rewards, 0.0), best)
        most = round(best[required].sum())
        self.report("most", most)

        highs = self.solver(self.job["costs"], self.job["offset"])
        highs.addRow(most, np.inf, len(required), required, np.ones(len(required)))
        highs.setOptionValue("mip_rel_gap", self.job["gap"])
        highs.cbMipInterrupt += lambda event: self.report_bound(event.data_out.mip_dual_bound)
        self.minimise(highs, best)
        self.report("bound", highs.getInfo().mip_dual_bound)


def _end_with_parent(jobs: BinaryIO) -> None:
    while os.read(jobs.fileno(), 1):
        pass
    os._exit(0)


def main() -> None:
    # These may reach the whole process group, and are for the parent to handle.
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)
    # On Windows, loading a library can hang while a thread waits on standard input. So the pipe gets a descriptor of
    # its own, and nothing waits on it until HiGHS is loaded.
    jobs = os.fdopen(os.dup(sys.stdin.fileno()), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
    # Whatever HiGHS prints must not mix with the reports.
    reports = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    description = pickle.load(jobs)
    try:
        job = Job(description, reports)
        threading.Thread(target=_end_with_parent, args=(jobs,), daemon=True).start()
        job.run()
        outcome: tuple[str, str | None] = "done", None
    except Exception as error:
        outcome = "failed", str(error) or repr(error)
    pickle.dump(outcome, reports)
    reports.flush()


if __name__ == "__main__":
    main()
