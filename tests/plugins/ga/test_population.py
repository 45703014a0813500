"""Who breeds and who survives."""

import numpy as np
import pytest

from routeloom.plugins.ga import Population
from routeloom.plugins.ga.selections import Roulette, Tournament
from routeloom.plugins.ga.survivals import Best, Diverse, Generational

ROUTE = [0, 1, 2, 3, 4, 5]


def population_of(costs, routes=None, elders=0):
    population = Population(len(costs), 6, 6)
    population.individuals.costs[:] = costs
    for row, route in enumerate(routes or ()):
        population.individuals.links[row, route] = [*route[1:], -2]
    population.grow(len(costs))
    population.elders = elders
    return population


def shares(selection, costs):
    parents = selection.select(population_of(costs), 20_000, np.random.default_rng(1))
    return np.bincount(parents, minlength=len(costs)) / len(parents)


def test_the_roulette_gives_chances_by_the_distance_from_the_worst():
    assert shares(Roulette(), [10, 40, 30]) == pytest.approx([0.75, 0, 0.25], abs=0.01)


def test_the_roulette_gives_equals_equal_chances():
    assert shares(Roulette(), [7, 7]) == pytest.approx([0.5, 0.5], abs=0.01)


def test_a_tournament_of_two_gives_chances_by_rank():
    assert shares(Tournament(), [1, 2, 1000]) == pytest.approx([5 / 9, 3 / 9, 1 / 9], abs=0.01)


def test_the_best_survive_and_repeats_may_go_last():
    population = population_of([5, 3, 3, 9, 4])
    assert Best().survivors(population, 3).tolist() == [1, 2, 4]
    assert Best(distinct=True).survivors(population, 3).tolist() == [1, 4, 0]


def test_children_replace_all_elders_but_the_elite():
    population = population_of([1, 2, 3, 9, 8, 7], elders=3)
    assert Generational(elite=1).survivors(population, 3).tolist() == [0, 5, 4]
    assert Generational(elite=0).survivors(population, 3).tolist() == [5, 4, 3]


def test_distance_counts_broken_pairs_in_either_direction():
    distances = population_of([0] * 4, [ROUTE, ROUTE, ROUTE[::-1], [0, 2, 4, 1, 3, 5]]).distances()
    assert distances[0] == pytest.approx([0, 0, 1 / 6, 5 / 6])


def test_diversity_keeps_a_dearer_stranger_rather_than_a_clone():
    population = population_of([1, 1, 2, 50], [ROUTE, ROUTE, [1, 0, 2, 3, 4, 5], [0, 2, 4, 1, 3, 5]])
    assert sorted(Diverse().survivors(population, 3)) == [0, 2, 3]


def test_diversity_keeps_a_dearer_stranger_rather_than_a_near_copy():
    routes = [ROUTE, [0, 1, 2, 3, 5, 4], [1, 0, 2, 3, 4, 5], [1, 0, 2, 3, 5, 4], [3, 0, 5, 2, 4, 1]]
    survivors = Diverse(elite=1, nearest=1).survivors(population_of([1, 2, 3, 4, 5], routes), 4).tolist()
    assert survivors[0] == 0
    assert sorted(survivors) == [0, 1, 2, 4]


def test_fines_count_at_their_current_level():
    population = population_of([10, 12])
    population.individuals.penalties[0], population.individuals.penalty_factor = 1, 5
    assert population.costs.tolist() == [15, 12]


def test_a_member_cannot_survive_twice():
    with pytest.raises(ValueError, match="twice"):
        population_of([1, 2]).keep(np.array([0, 0]))
