"""An observer that prints each new best cost.

An installed observer would watch every run, so the entry point leaves this one out. Ask for it with
`--plugin routeloom_example.logbook`, or with `plugins=["routeloom_example.logbook"]` in Python.
"""

import sys

from routeloom.core import Progress, hookimpl


@hookimpl
def routeloom_new_best(progress: Progress) -> None:
    print(f"iteration {progress.iterations}: cost {progress.cost:.2f}, {progress.missing} unserved", file=sys.stderr)
