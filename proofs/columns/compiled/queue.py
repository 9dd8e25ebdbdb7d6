"""Steps that wait for their level. Each level's are a stack of chunks, and emptied chunks are used again."""

from typing import Any, NamedTuple

import numpy as np

from ....runtime.compiler import inlined
from .ceilings import Arrival
from .steps import Ints, Records

CHUNK = 32

# The last two fields and the cost are those of an `Arrival`.
WAITING = np.dtype(
    [("cost", "f8"), ("parent", "i4"), ("served", "i4"), ("kind", "i2"), ("stop", "i2"), ("slot", "i4")]
)
FRESH, SPARE = 0, 1


class Queue(NamedTuple):
    items: Records  # [chunk, place]
    below: Ints  # the chunk under each, on its stack
    tops: Ints  # for each level
    sizes: Ints
    chunks: Ints  # the first that was never used, and the top of the stack of spare ones, or -1
    reserve: int  # the most fresh chunks that the steps of one label can need


@inlined
def push(queue: Queue, level: int, parent: int, kind: int, served: int, arrival: Arrival) -> None:
    place = queue.sizes[level] & CHUNK - 1
    if not place:
        chunk = queue.chunks[SPARE]
        if chunk < 0:
            chunk = queue.chunks[FRESH]
            queue.chunks[FRESH] += 1
        else:
            queue.chunks[SPARE] = queue.below[chunk]
        queue.below[chunk], queue.tops[level] = queue.tops[level], chunk
    step = queue.items[queue.tops[level], place]
    step.parent, step.kind, step.served = parent, kind, served
    step.cost, step.stop, step.slot = arrival
    queue.sizes[level] += 1


@inlined
def pop(queue: Queue, level: int) -> Any:
    """The step stays readable until the next `push`."""
    queue.sizes[level] -= 1
    chunk, place = queue.tops[level], queue.sizes[level] & CHUNK - 1
    if not place:
        queue.tops[level] = queue.below[chunk]
        queue.below[chunk], queue.chunks[SPARE] = queue.chunks[SPARE], chunk
    return queue.items[chunk, place]
