"""The arrays that a search works on.

Nodes 1 to n are the customers. Every vehicle, truck or depot drone, has two more nodes that stand for the
depot at its start and its end, and its stops or trips form a doubly linked list between them.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Record = Any  # one element of a structured array; compiled code reads its fields as attributes
Records = NDArray[Any]
Rows = NDArray[np.int32]  # a plan as rows of (vehicle, customer, launch, recover)

NONE = -1
ABSENT, STOP, SORTIE, TRIP, DEPOT = range(5)  # roles of a node
# Limits that the search may break, at a price. The last is no rule, but its own aim for the makespan.
LOAD, TRUCK_SHIFT, DRONE_SHIFT, LATENESS, GAPS, FINISH = range(6)
TABLE, STRAIGHT, ROUNDED, MANHATTAN = range(4)  # ways to find a truck's distance


def record_type(
    floats: str = "", counters: str = "", integers: str = "", indices: str = "", flags: str = ""
) -> np.dtype[Any]:
    """`indices` are unsigned, which spares each look-up the test for counting from the end."""
    kinds = (("f8", floats), ("i8", counters), ("i4", integers), ("u4", indices), ("?", flags))
    return np.dtype([(name, kind) for kind, names in kinds for name in names.split()], align=True)


# What never changes about a node. `row` is its row of the distance table, `key` a random hash of it.
SITE = record_type(
    floats="x y z service opens closes demand depot_km trip_km",
    counters="key",
    indices="row",
    flags="may_stop may_ride may_trip",
)

# For a stop, `km` is the leg to the next stop, `drive` the minutes of its service and that leg, `cover` the
# onward sortie that is then in the air, and `loop` the first of its loops, which `sibling` chains. For a
# sortie, `km` is the flight and `drive` the truck's minutes from launch to recovery, without waiting.
# `edited` is the last iteration that changed the node.
NODE = record_type(
    floats="km drive",
    counters="edited",
    integers="role cover loop sibling launch recover",
    indices="vehicle next prev",
)

# A node's place in its vehicle's day: see schedule.py.
SPAN = record_type(floats="minutes earliest_end latest_start warp")
TIMES = np.dtype([("head", SPAN), ("tail", SPAN), ("own", SPAN), ("earlier", "u4")], align=True)

# A vehicle's totals. `minutes` count against its shift, and `off_duty` is the rest of the time until it is
# back. `waiting` is the part of a truck's minutes that windows add. `gaps` are its legs without a road.
# `key` is the hash of its set of customers. The two blames multiply its prices: see prices.py.
VEHICLE = record_type(
    floats="km flight_km minutes load off_duty waiting lateness overtime_blame lateness_blame",
    counters="key edited",
    integers="stops flights gaps",
)
BLAMES = ["overtime_blame", "lateness_blame"]

# An amount above `most` costs `weight` × (excess + `step`). `breakers` counts the vehicles above it.
# `unit` is what one customer adds.
LIMIT = record_type(floats="most weight step unit least_weight most_weight", integers="breakers kept")

NEIGHBOUR = np.dtype([("node", "u4"), ("km", "f4")], align=True)

# Lists that never outgrow the nodes share one array, as each array is seven more words to pass in a call.
# `tried` is the last scan that came by a node.
LISTS = record_type(floats="priority", counters="tried", indices="queue missing edited_node edited_vehicle")

# `km_price` is the least that a km adds, wages included. `gap_km` stands for a missing road. The table of
# roads has further layers from `minutes_row` and `air_row`, unless these are zero. A `rugged` instance has
# missing roads, or numbers so large that running totals would drown. Only the first `limits` can be broken.
FLEET = record_type(
    floats="""truck_fixed truck_km_cost truck_minute_cost km_price truck_pace gap_km start cost_scale
              drone_fixed drone_km_cost sortie_cost trip_minute_cost drone_pace drone_service
              launch recovery handling reach endurance stated_endurance""",
    integers="customers trucks fewest_trucks vehicles metric limits",
    indices="minutes_row air_row",
    flags="""geographic has_points symmetric loops onward depot_launch sorties trips
             timed windows makespan thrifty rugged nearest_is_cheapest""",
)

# The search's running totals, and what the current shake asks of the repair. `excess` is fresh between calls.
TALLY = record_type(
    floats="""cost best_cost best_makespan ambition temperature cooling
              blink truck_charge trip_charge minute_charge excess sampled_cost sampled_excess""",
    counters="random iteration scan samples",
    integers="""queued missing edited_nodes edited_vehicles trucks_seen drones_seen strength centre
                open_trucks usable_trucks idle_truck free_drone grounded_drone""",
    flags="sunk pooled plain sampling blaming",
)


class State(NamedTuple):
    fleet: Record
    tuning: Record
    tally: Record
    limits: Records
    sites: Records
    neighbours: Records  # each node's nearest customers, nearest first
    roads: NDArray[np.float64]  # empty unless the metric is TABLE
    nodes: Records
    times: Records  # empty unless there are windows
    vehicles: Records  # trucks, then depot drones
    old_nodes: Records  # as they were before this iteration's edits
    old_vehicles: Records
    lists: Records
