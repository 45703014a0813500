"""A binary heap of stops, the greatest key on top."""

from ...core import Floats, Ints, Struct, compiled


class Heap(Struct):
    """The first `size` entries are in use. The arrays must have room for all that will be pushed."""

    size: int
    keys: Floats
    stops: Ints


@compiled
def push(heap: Heap, key: float, stop: int) -> None:
    index = heap.size
    heap.size += 1
    while index > 0 and heap.keys[(index - 1) // 2] < key:
        parent = (index - 1) // 2
        heap.keys[index], heap.stops[index] = heap.keys[parent], heap.stops[parent]
        index = parent
    heap.keys[index], heap.stops[index] = key, stop


@compiled
def pop(heap: Heap) -> tuple[float, int]:
    """Take off the greatest key, and return it with its stop."""
    keys, stops = heap.keys, heap.stops
    top = keys[0], stops[0]
    heap.size -= 1
    index, last = 0, heap.size
    while 2 * index + 1 < last:
        child = 2 * index + 1
        if child + 1 < last and keys[child + 1] > keys[child]:
            child += 1
        if keys[child] <= keys[last]:
            break
        keys[index], stops[index] = keys[child], stops[child]
        index = child
    keys[index], stops[index] = keys[last], stops[last]
    return top
