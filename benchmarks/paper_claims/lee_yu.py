"""Lee and Yu: the ranking of crossovers (their Table 2), and tours of 10 to 99 cities (their Table 4)."""

from collections.abc import Iterator
from statistics import mean

from .findings import Finding, Setup, gap
from .problems import deadline_problem, tour_problem
from .runs import best_found, run_for, run_timed, warm_up

TITLE = "Lee and Yu: `ga-edge`"
RANKING = ("edge", "order", "order-based", "position-based", "partially-mapped", "cycle")
GENERATIONS = 300
# Cities and the paper's seconds. It calls its tours optimal, so ours must come within this many percent of the best.
TABLE_4 = ((10, 0.431), (30, 1.322), (50, 2.343), (99, 5.909))
TOLERANCE = 1.0


def findings(setup: Setup) -> Iterator[Finding]:
    warm_up(tour_problem(0, 10), "ga-edge")
    yield from _rankings(setup)
    for cities, seconds in TABLE_4:
        gaps = []
        for seed in setup.seeds:
            problem = tour_problem(seed, cities)
            gaps.append(gap(run_for(seconds / 20, problem, "ga-edge", seed), best_found(problem, 100 * cities).cost))
        yield Finding(
            f"A tour of {cities} cities",
            f"optimal in {seconds} s",
            f"{mean(gaps):z.2f}% above the best found in {seconds / 20:.3f} s (worst {max(gaps):z.2f}%)",
            mean(gaps) <= TOLERANCE,
        )


def _rankings(setup: Setup) -> Iterator[Finding]:
    """From a random population, so that the crossover does the work."""
    for label, make in (("a fleet", deadline_problem), ("one tour", lambda seed: tour_problem(seed, 50))):
        gaps: dict[str, list[float]] = {crossover: [] for crossover in RANKING}
        for seed in setup.seeds:
            problem = make(seed)
            yardstick = best_found(problem, 5000).cost
            for crossover in RANKING:
                settings = {
                    "algorithm.crossover": crossover,
                    "algorithm.construction": "random",
                    "algorithm.newcomers": 0,
                }
                gaps[crossover].append(gap(run_timed(GENERATIONS, problem, "ga-edge", seed, **settings)[0], yardstick))
        ranking = tuple(sorted(RANKING, key=lambda crossover: mean(gaps[crossover])))
        ours = ", ".join(f"{crossover} {mean(gaps[crossover]):.1f}%" for crossover in ranking)
        if make is deadline_problem:
            yield Finding(f"Crossovers for {label}, best first", ", ".join(RANKING), ours, ranking == RANKING)
        else:
            yield Finding(f"Crossovers for {label}, best first", "not ranked", ours, None)
