import numpy as np
import pytest

from routeloom.core import Incumbent, Score, Snapshot


def scored(cost, missing=0, broken=False):
    return Snapshot(np.zeros(0, int), np.zeros(1, int), np.zeros(0, int), Score(broken, missing, cost))


def test_only_a_better_snapshot_displaces_the_best():
    start = scored(10.0, missing=1)
    incumbent = Incumbent([scored(1.0, broken=True), start])
    assert incumbent.best is start
    offers = [scored(50.0), scored(50.0 - 1e-12), scored(60.0), scored(5.0, missing=1), scored(49.0)]
    assert [incumbent.offer(offer) for offer in offers] == [True, False, False, False, True]
    assert incumbent.best is offers[-1]


def test_there_is_no_best_before_the_first_offer():
    incumbent = Incumbent()
    with pytest.raises(LookupError):
        _ = incumbent.best
    assert incumbent.offer(scored(1.0, broken=True))
