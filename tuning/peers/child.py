"""The process in which a peer runs: `python -m ...child TASK ANSWER`, with a pickle in each file."""

import faulthandler
import importlib
import pickle
import sys
import time
import warnings
from pathlib import Path

from ...core.errors import explain
from .roster import PEERS
from .scaled import UnsupportedError

# The modules to import before the clock starts, where they are not named as the package is.
_MODULES = {"pyvroom": "vroom", "ortools": "ortools.constraint_solver.pywrapcp"}


def main(task_file: str, answer_file: str) -> None:
    name, task, deadline = pickle.loads(Path(task_file).read_bytes())
    peer = PEERS[name]
    warnings.simplefilter("ignore")
    importlib.import_module(_MODULES.get(peer.package, peer.package))
    # This watchdog needs neither the GIL, which a hung peer holds, nor a parent that is still alive.
    faulthandler.dump_traceback_later(deadline, exit=True)
    began, cpu = time.perf_counter(), time.process_time()
    try:
        result: object = peer.solve(task)
    except UnsupportedError as error:
        result = error
    except Exception as error:
        result = explain(error)
    Path(answer_file).write_bytes(pickle.dumps((result, time.perf_counter() - began, time.process_time() - cpu)))


if __name__ == "__main__":
    main(*sys.argv[1:])
