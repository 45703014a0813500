"""Crossovers and mutations: the papers' worked examples, the textbook definitions, and that no stop is lost."""

from collections import Counter
from functools import cache
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from routeloom.core import Depot, Problem, Stop, Vehicle, registry_with
from routeloom.plugins.ga import Crossover, Mutation, Permutation, Tours
from routeloom.plugins.ga.edge_crossover import list_edges, new_edge_table
from routeloom.testing import context_for

REGISTRY = registry_with()
LETTERS = "abcdefghi"
# Lee and Yu's parents.
P1, P2 = "gdhbfaec", "ceagbhfd"
VEHICLES = 4


@cache
def bench(count):
    stops = tuple(Stop(f"s{n}", x=n + 1, y=0) for n in range(count))
    fleet = tuple(Vehicle(f"v{n}", fixed_cost=n) for n in range(VEHICLES))
    context = context_for(Problem(depots=(Depot("depot", x=0, y=0),), vehicles=fleet, stops=stops))
    return context, context.solution()


@cache
def operator(kind, name, count):
    return bench(count)[0].bind(REGISTRY.build(kind, name))


def apply(kind, name, count, first, second=None, seed=0):
    solution, genes = bench(count)[1], np.array(first)
    solution.random.state = seed
    if kind is Crossover:
        operator(kind, name, count).cross(solution, np.array(first), np.array(second), genes)
    else:
        operator(kind, name, count).mutate(solution, genes)
    return genes.tolist()


def numbers(word):
    return [LETTERS.index(letter) for letter in word]


def outcomes(kind, name, *words, tries=600):
    results = (apply(kind, name, len(words[0]), *map(numbers, words), seed=seed) for seed in range(tries))
    return {"".join(LETTERS[stop] for stop in genes) for genes in results}


def as_genes(tours, count):
    pairs = [(stop, vehicle) for vehicle, stops in tours.items() for stop in stops]
    pairs += [(stop, -1) for stop in range(count) if stop not in dict(pairs)]
    return [stop for stop, _ in pairs] + [label for _, label in pairs]


def as_tours(genes):
    count = len(genes) // 2
    runs = groupby(zip(genes[:count], genes[count:], strict=True), key=lambda pair: pair[1])
    tours = [(label % VEHICLES, [stop for stop, _ in run]) for label, run in runs if label >= 0]
    assert len(dict(tours)) == len(tours), "a vehicle has two tours"
    return dict(tours)


def test_the_edge_table_follows_from_lee_and_yus_parents():
    table = new_edge_table(bench(8)[0].model)
    list_edges(table, np.array(numbers(P1)), np.array(numbers(P2)))
    listed = {
        LETTERS[stop]: {"-" * table.common[stop, n] + LETTERS[table.others[stop, n]] for n in range(size)}
        for stop, size in enumerate(table.sizes)
    }
    # The paper's table omits the mark on b's edge to h, which its row for h has.
    printed = {"a": "f -e g", "b": "f g -h", "c": "d -e g", "d": "c f g h"}
    printed |= {"e": "-a -c", "f": "a b d h", "g": "a b c d", "h": "-b d f"}
    assert listed == {stop: set(others.split()) for stop, others in printed.items()}


def test_edge_recombination_reaches_the_papers_first_child_but_not_its_second():
    children = outcomes(Crossover, "edge", P1, P2)
    assert "eafbhdcg" in children
    assert "aecdfbhg" not in children
    assert {child[:2] for child in children} == {"ea", "ec"}
    assert all("bh" in child or "hb" in child for child in children)


@pytest.mark.parametrize(("name", "child"), [("exchange", "gdabfhec"), ("inversion", "gdafbhec")])
def test_mutations_reach_lee_and_yus_examples(name, child):
    results = outcomes(Mutation, name, P1)
    assert child in results
    assert len(results) == 8 * 7 // 2


def stretches(count):
    return [(start, end) for start in range(count) for end in range(start + 1, count + 1)]


def test_order_crossover_gives_exactly_the_children_of_its_definition():
    def child(start, end):
        rest = [stop for stop in P2[end:] + P2[:end] if stop not in P1[start:end]]
        return "".join(rest[8 - end :]) + P1[start:end] + "".join(rest[: 8 - end])

    assert outcomes(Crossover, "order", P1, P2) == {child(*cuts) for cuts in stretches(8)}


def test_partially_mapped_crossover_gives_exactly_the_children_of_its_definition():
    def child(start, end):
        mapping = dict(zip(P2[start:end], P1[start:end], strict=True))

        def mapped(stop):
            return mapped(mapping[stop]) if stop in mapping else stop

        return "".join(P2[n] if start <= n < end else mapped(P1[n]) for n in range(8))

    assert outcomes(Crossover, "partially-mapped", P1, P2) == {child(*cuts) for cuts in stretches(8)}


@pytest.mark.parametrize("name", ["order-based", "position-based"])
def test_crossovers_by_position_reorder_some_stops_as_in_the_second_parent(name):
    first, second = "abcde", "dbeac"

    def child(mask):
        moved = [stop for stop in second if mask >> first.index(stop) & 1]
        order = iter(moved)
        return "".join(next(order) if stop in moved else stop for stop in first)

    assert outcomes(Crossover, name, first, second) == {child(mask) for mask in range(32)}


def test_cycle_crossover_alternates_between_the_parents():
    assert outcomes(Crossover, "cycle", "abcdefgh", "bcaedfhg", tries=3) == {"abcedfgh"}


def test_firouzis_chromosome_decodes_to_its_two_tours():
    # Vehicles 3 and 1 serve the nodes 4 3 7 and 6 2 5, where the depot is node 1.
    context, solution = bench(6)
    encoding, tours = context.bind(Tours()), {2: [2, 1, 5], 0: [4, 0, 3]}
    encoding.decode(solution, np.array(as_genes(tours, 6)))
    genes = np.zeros(12, np.int64)
    encoding.encode(solution, genes)
    assert solution.route_count == 2
    assert as_tours(genes.tolist()) == tours


def test_vehicle_wise_children_share_out_the_tours_of_a_vehicle_that_both_parents_use():
    first, second = as_genes({0: [0, 1], 1: [2, 3]}, 7), as_genes({0: [1, 0], 2: [4, 5]}, 7)
    directions = set()
    for seed in range(20):
        one, other = (
            as_tours(apply(Crossover, "vehicle-wise", 7, *pair, seed)) for pair in ((first, second), (second, first))
        )
        assert one == {0: other[0][::-1], 1: [2, 3], 2: [4, 5]} == other | {0: one[0]}
        directions.add(tuple(one[0]))
    assert directions == {(0, 1), (1, 0)}


def test_a_stop_on_two_tours_stays_on_a_random_one():
    first, second = as_genes({0: [0, 1]}, 3), as_genes({1: [1, 2]}, 3)
    children = [as_tours(apply(Crossover, "vehicle-wise", 3, first, second, seed)) for seed in range(200)]
    counts = Counter(str(child) for child in children)
    assert set(counts) == {str({0: [0, 1], 1: [2]}), str({0: [0], 1: [1, 2]})}
    assert min(counts.values()) > 70


def test_route_exchange_replaces_the_tour_that_the_taken_one_overlaps():
    first, second = as_genes({0: [0, 1, 2], 1: [3, 4, 5]}, 6), as_genes({0: [2, 0, 1], 1: [5, 3, 4]}, 6)
    children = {
        str(sorted(as_tours(apply(Crossover, "route-exchange", 6, first, second, n)).items())) for n in range(40)
    }
    assert children == {str([(0, [2, 0, 1]), (1, [3, 4, 5])]), str([(0, [0, 1, 2]), (1, [5, 3, 4])])}


def test_vehicle_swap_moves_one_whole_tour_to_an_unused_vehicle():
    genes = as_genes({0: [0, 1], 3: [2]}, 4)
    results = {str(as_tours(apply(Mutation, "vehicle-swap", 4, genes, seed=seed))) for seed in range(100)}
    assert results == {str(tours) for n in (1, 2) for tours in ({n: [0, 1], 3: [2]}, {0: [0, 1], n: [2]})}


def test_vehicle_swap_does_nothing_when_every_vehicle_is_used():
    genes = as_genes({n: [n] for n in range(VEHICLES)}, 4)
    assert apply(Mutation, "vehicle-swap", 4, genes) == genes


def test_one_of_draws_by_the_rates_of_its_options():
    context, solution = bench(8)
    options = [{"name": "exchange", "rate": 0}, {"name": "inversion", "rate": 0.2}]
    mutation, results = context.bind(REGISTRY.build(Mutation, {"name": "one-of", "options": options})), set()
    for _ in range(600):
        genes = np.array(numbers(P1))
        mutation.mutate(solution, genes)
        results.add("".join(LETTERS[stop] for stop in genes))
    assert results == outcomes(Mutation, "inversion", P1)


@st.composite
def chromosomes(draw, count, with_labels):
    labels = sorted(draw(st.lists(st.integers(-1, VEHICLES - 1), min_size=count, max_size=count)))
    return draw(st.permutations(range(count))) + (labels if with_labels else [])


@pytest.mark.parametrize(
    ("kind", "name", "encoding"),
    [
        (kind, name, encoding)
        for kind in (Crossover, Mutation)
        for name, component in REGISTRY.named(kind).items()
        for encoding in (Permutation, Tours)
        if encoding in component.works_on
    ],
)
@settings(max_examples=25)
@given(data=st.data(), count=st.sampled_from([1, 2, 3, 8]), seed=st.integers(0, 2**62))
def test_no_operator_loses_or_repeats_a_stop(kind, name, encoding, data, count, seed):
    first, second = (data.draw(chromosomes(count, encoding is Tours)) for _ in range(2))
    child = apply(kind, name, count, first, second, seed)
    assert sorted(child[:count]) == list(range(count))
    assert len(child) == len(first)
