import numpy as np
import pytest
from attrs import frozen

from routeloom.core import (
    Component,
    Floats,
    Int32,
    Ints,
    PluginError,
    Record,
    Struct,
    Table,
    bind,
    compiled,
    inlined,
    kernel,
    memory,
    parameter,
    required,
)


class Parcel(Record):
    weight: float
    owner: Int32


class Shelf(Struct):
    parcels: Table[Parcel]
    extra: Floats
    total: float
    full: bool


@frozen
class Weigher(Component):
    kind = "weigher"

    @required
    def weigh(self, shelf: Shelf, chosen: Ints, scale: float) -> float:
        raise NotImplementedError


@inlined
def doubled(weight: float) -> float:
    return 2 * weight


@compiled
def weight_of(shelf: Shelf, index: int, extra: bool = True) -> float:
    if index < 0:
        raise ValueError("no such parcel")
    return doubled(shelf.parcels[index].weight) + (shelf.extra[index] if extra else 0.0)


def weigh(self, shelf, chosen, scale):
    self.calls += 1
    total = self.tare
    for index in chosen:
        total += scale * weight_of(shelf, index)
    return total


@frozen
class Slow(Weigher):
    name = "slow"
    tare: float = parameter(0.5, help="")
    calls: int = memory(lambda self, model: 0)
    weigh = weigh


@frozen
class Fast(Slow):
    name = "fast"
    weigh = kernel(weigh)


@frozen
class Sum(Weigher):
    name = "sum"
    parts: tuple[Weigher, ...] = parameter(help="")

    @kernel
    def weigh(self, shelf, chosen, scale):
        total = 0.0
        for index in range(len(self.parts)):
            total += self.parts[index].weigh(shelf, chosen, scale)
        return total


@compiled
def fill(shelf: Shelf, weigher: Weigher, chosen: Ints) -> None:
    shelf.total = weigher.weigh(shelf, chosen[1:], 10)
    shelf.full = shelf.total > 100
    shelf.parcels[0] = shelf.parcels[len(shelf.parcels) - 1]


@pytest.fixture
def shelf():
    made = Shelf(parcels=Table(Parcel, 3), extra=[0.0, 0.25, 1.0])
    made.parcels.column("weight")[:] = 1, 2, 3
    return made


@pytest.mark.parametrize("weigher", [Slow, Fast])
def test_compiled_and_plain_methods_agree_and_keep_their_memory(shelf, weigher):
    bound = bind(weigher(), None)
    fill(shelf, bound, np.arange(3))
    assert (shelf.total, shelf.full, shelf.parcels[0].weight) == (113, True, 3)
    assert bound.weigh(shelf, np.array([1]), 1.0) == 4.75
    assert bound.calls == 2


def test_components_nest(shelf):
    fill(shelf, bind(Sum(parts=(Slow(), Fast(tare=1))), None), np.arange(3))
    assert shelf.total == 226.5


@pytest.mark.parametrize("weigher", [Slow, Fast])
def test_a_failure_names_the_innermost_component(shelf, weigher):
    with pytest.raises(PluginError, match=f'weigher "{weigher.name}" .* ValueError: no such parcel'):
        fill(shelf, bind(Sum(parts=(weigher(),)), None), np.array([0, -1]))


def test_a_wrong_signature_is_refused():
    @frozen
    class Wrong(Weigher):
        name = "wrong"

        @kernel
        def weigh(self, shelf):
            return 0.0

    with pytest.raises(PluginError, match=r"must take \(self, shelf, chosen, scale\)"):
        bind(Wrong(), None)


def test_a_kernel_that_allocates_is_refused():
    @frozen
    class Greedy(Weigher):
        name = "greedy"

        @kernel
        def weigh(self, shelf, chosen, scale):
            return np.zeros(3)[0]

    with pytest.raises(PluginError, match=r'"greedy".*cannot be compiled'):
        bind(Greedy(), None)
