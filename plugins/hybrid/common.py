"""What the hybrids have in common."""

from collections.abc import Iterable, Sequence, Sized

from ...core import InputError, Search, Snapshot

# The searches inside a hybrid keep their steps short, so it need not.
ANY_STRIDE = 2**40


def check_parts(parts: Sized, name: str, **lists: Sized) -> None:
    """Each of the lists is empty, or has an entry for each part."""
    if not len(parts):
        raise InputError(f"{name}: give at least one algorithm.")
    for key, values in lists.items():
        if len(values) not in (0, len(parts)):
            raise InputError(f"{key}: expected one for each of the {len(parts)} {name}, got {len(values)}.")


def divide(total: int, weights: Sequence[float]) -> list[int]:
    """Whole numbers in proportion to the weights that add up to `total`."""
    parts = []
    for index, weight in enumerate(weights):
        parts.append(round(total * (weight / sum(weights[index:]))) if index < len(weights) - 1 else total)
        total -= parts[-1]
    return parts


def ranked(snapshots: Iterable[Snapshot]) -> list[Snapshot]:
    """Best first, and each score once."""
    by_score = {snapshot.score: snapshot for snapshot in reversed(list(snapshots))}
    return [by_score[score] for score in sorted(by_score)]


def has_proof(search: Search) -> bool:
    """Whether the search has ended because nothing better exists."""
    return search.finished and search.notes().get("optimal") is True
