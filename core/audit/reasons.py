"""Why a plan leaves a stop out."""

from collections.abc import Sequence

import numpy as np

from .obstacles import Survey
from .routes import Priced
from .rules import Rules


def reasons(rules: Rules, routes: Sequence[Priced], positions: list[int]) -> dict[int, str]:
    return Survey(rules).unservable(np.array(positions))
