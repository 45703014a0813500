"""Random keys and Mahdavi Asl et al.'s chromosome, and the operators that work on both."""

import numpy as np
import pytest
from sketches import holding, mixtures, number, part, sketch, written

import routeloom
from routeloom.core import Encoding
from routeloom.plugins.ga import Crossover, Mutation
from routeloom.plugins.ga.gene_encodings import KEY_RANGE, sort_stops
from routeloom.testing import check_solution, sample_problems
from routeloom.testing.solutions import routes_of, some_solution

LINE = {name: (10 * n, 5) for n, name in enumerate("abcd")}


def test_the_papers_chromosome():
    """Its Figure 1. Depot 1 has two routes on vehicles of type 2, which here are two vehicles."""
    depots = [{"id": name, "x": x, "y": 0} for name, x in (("1", 0), ("2", 50))]
    fleet = [{"id": f"{depot}-{kind}", "depot": depot, "count": 2} for depot in "12" for kind in "12"]
    context = sketch({str(n): (n * 37 % 50, n) for n in range(3, 11)}, fleet, depots)
    routes = ["1-1: 8", "1-2: 3 5 7", "1-2: 9", "2-2: 4 6"]
    encoding, genes, decoded = (
        part(context, Encoding, "depot-vehicle-priority"),
        np.zeros(24, np.int64),
        holding(context),
    )
    encoding.encode(holding(context, *routes), genes)
    assert [genes.reshape(-1, 3)[number(context, str(n))].tolist() for n in range(3, 11)] == [
        *([0, 1, 0], [1, 1, 0], [0, 1, 1], [1, 1, 1], [0, 1, 2], [0, 0, 0], [0, 3, 0]),
        [-1, -1, -1],
    ]
    encoding.decode(decoded, genes)
    assert written(decoded) == routes


def test_decoding_undoes_encoding_and_takes_any_genes():
    for context in mixtures(14):
        encoding, solution, decoded = (
            part(context, Encoding, "depot-vehicle-priority"),
            *(some_solution(context, 0.8) for _ in range(2)),
        )
        genes = np.zeros(encoding.length(context.model), np.int64)
        encoding.encode(solution, genes)
        encoding.decode(decoded, genes)
        assert routes_of(decoded) == routes_of(solution)
        encoding.decode(decoded, context.random.integers(-2, 5, len(genes)))
        check_solution(decoded)


@pytest.mark.parametrize(("count", "width"), [(1, 1), (2, 3), (50, 1), (200, 3)])
def test_stops_are_sorted_by_their_genes_and_then_by_number(count, width):
    genes, stops = np.random.default_rng(count).integers(-1, 6, (count, width)), np.zeros(count, np.int64)
    sort_stops(genes.ravel(), stops)
    assert stops.tolist() == sorted(range(count), key=lambda stop: genes[stop].tolist())


def test_keys_keep_the_order_of_service_and_are_uniform():
    context = sketch(LINE, [{"id": "van"}])
    encoding, solution = part(context, Encoding, "random-keys"), holding(context, "c a d b")
    keys = np.zeros((2000, 4), np.int64)
    for genes in keys:
        encoding.encode(solution, genes)
        encoding.decode(solution, genes)
    assert written(solution) == ["c a d b"]
    shares = keys[:, [number(context, name) for name in "cadb"]] / KEY_RANGE
    assert shares.mean(axis=0) == pytest.approx([0.2, 0.4, 0.6, 0.8], abs=0.02)


def test_uniform_crossover_passes_on_a_stops_genes_together():
    context = sketch(LINE)
    crossover, solution = part(context, Crossover, "uniform", bias=0.7), context.solution()
    children = np.zeros((1000, 12), np.int64)
    for child in children:
        crossover.cross(solution, np.zeros(12, np.int64), np.ones(12, np.int64), child)
    assert set(children.reshape(-1, 3).sum(axis=1)) == {0, 3}
    assert children.mean() == pytest.approx(0.3, abs=0.03)


@pytest.mark.parametrize(
    ("name", "expected"),
    [("gene-swap", {"b a c", "c b a", "a c b"}), ("gene-copy", {"a b c", "b a c", "b c a", "a c b", "c a b"})],
)
def test_a_mutation_of_keys_reaches_exactly_its_neighbours(name, expected):
    context = sketch({name: LINE[name] for name in "abc"}, [{"id": "van"}])
    encoding, mutation = part(context, Encoding, "random-keys"), part(context, Mutation, name)
    start, decoded, genes, reached = holding(context, "a b c"), holding(context), np.zeros(3, np.int64), set()
    for _ in range(300):
        encoding.encode(start, genes)
        mutation.mutate(start, genes)
        encoding.decode(decoded, genes)
        reached.update(written(decoded))
    assert reached == expected


@pytest.mark.parametrize("encoding", ["random-keys", "depot-vehicle-priority"])
def test_the_genetic_algorithm_improves_on_either(encoding):
    problem, settings = sample_problems(25)[0], {"algorithm.encoding": encoding, "algorithm.population": 30}
    first, last = (routeloom.solve(problem, "ga-keys", settings=settings, iterations=n, threads=1) for n in (1, 100))
    assert last.status == "complete"
    assert last.cost < 0.85 * first.cost
