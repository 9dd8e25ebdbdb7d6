"""A route is a sequence of steps. Tables of steps are indexed `[kind, stop, customer]`.

A step's number is its flat index in such a table. Every kind but a landing serves its customer.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....runtime.compiler import inlined

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Records = NDArray[Any]
Steps = NDArray[np.int32]

DRIVE = 0  # from the stop to the customer, who becomes the next stop
LOOP = 1  # a sortie from the stop and back to it
LAUNCH = 2  # the first half of an onward sortie, from the stop to the customer
LAND = 3  # its second half, from the customer to the stop
TRIP = 4  # a depot drone's trip to the customer, straight after its trip to the stop
KINDS = 5


@inlined
def step_number(nodes: int, kind: int, stop: int, customer: int) -> int:
    return (kind * nodes + stop) * nodes + customer
