"""The search's loop: shake, repair, descend, then keep the change or undo it."""

import math

from ...runtime.compiler import entry, inlined, kernel
from .chance import uniform
from .edits import add_sortie, add_stop, add_trip, begin, remove, undo
from .makespan import TIE, makespan, note_makespan
from .measures import penalty, seen_vehicle, start_of, usage, vehicle_cost
from .memory import Memory, keep_as_best, note_edits, pool_route
from .packing import avoidable_penalty, repack
from .plain_removal import remove_plainly
from .prices import blame, reweigh, shift_blame
from .repair import descend, repair
from .schedule import reschedule_edited
from .shaking import STRENGTHS, reset_repair, shake
from .split import polish
from .state import ABSENT, FINISH, NONE, Records, Rows, State
from .totals import settle

SAMPLE_EVERY = 10


@entry
def anneal(s: State, memory: Memory, steps: Records, iterations: int) -> None:
    """The course of the search does not depend on how its iterations are divided between calls."""
    tally = s.tally
    for _ in range(iterations):
        begin(s)
        reset_repair(s)
        if tally.plain:
            remove_plainly(s)
        else:
            shake(s, steps)
        settle(s)
        threshold = -tally.temperature * math.log(uniform(s))
        budget, reserve = _allowance(s, threshold)
        repair(s, budget, reserve)
        change = _improve(s, steps, threshold)
        if tally.queued < tally.missing or (tally.queued == tally.missing and change < threshold):
            _keep(s, memory)
        else:
            undo(s)
            if s.fleet.windows:
                reschedule_edited(s)
        moved = change < threshold and abs(change) > 1e-9 * tally.temperature
        tally.strength = 0 if moved else (tally.strength + 1) % STRENGTHS
        tally.temperature *= tally.cooling
        reweigh(s)
        if tally.blaming:
            shift_blame(s)
        if tally.sampling and tally.iteration % SAMPLE_EVERY == 0:
            tally.samples += 1
            tally.sampled_cost += tally.cost
            tally.sampled_excess += _excess(s)
    tally.excess = _excess(s)


@entry
def load_plan(s: State, memory: Memory, rows: Rows) -> None:
    """Replace the current plan. Customers that `rows` leaves out are inserted by the next iteration."""
    begin(s)
    for customer in range(1, s.fleet.customers + 1):
        if s.nodes[customer].role != ABSENT:
            remove(s, customer)
    for row in range(len(rows)):
        vehicle, customer = rows[row, 0], rows[row, 1]
        last = s.nodes[start_of(s, vehicle) + 1].prev
        if vehicle >= s.fleet.trucks:
            add_trip(s, customer, last)
        elif rows[row, 2] == NONE:
            add_stop(s, customer, last)
    for row in range(len(rows) - 1, -1, -1):  # backwards, as each loop goes in front of the others
        start, launch, recover = start_of(s, rows[row, 0]), rows[row, 2], rows[row, 3]
        if launch != NONE:
            add_sortie(s, rows[row, 1], launch if launch else start, recover if recover else start + 1, start)
    s.tally.queued = 0  # makes room for any sortie that is grounded
    settle(s)
    s.tally.queued = 0
    for customer in range(1, s.fleet.customers + 1):
        if s.nodes[customer].role == ABSENT:
            s.lists[s.tally.queued].queue = customer
            s.tally.queued += 1
    _keep(s, memory)
    s.tally.excess = _excess(s)


@inlined
def _allowance(s: State, threshold: float) -> tuple[float, float]:
    """What a repair may spend and still come close to acceptance, and what to keep back for a customer."""
    tally, tuning = s.tally, s.tuning
    # Where roads are missing, a later insertion may earn back what an earlier one spent.
    if tuning.reserve == 0 or tally.missing or s.fleet.rugged or not tally.queued:
        return math.inf, 0.0
    saved = -_change(s)
    if not math.isfinite(saved):
        return math.inf, 0.0
    margin = max(tuning.split_margin * s.fleet.cost_scale, tuning.descent_margin * tally.temperature)
    return saved + threshold + margin, tuning.reserve * max(saved, 0.0) / tally.queued


@inlined
def _improve(s: State, steps: Records, threshold: float) -> float:
    """Spend more work on a candidate that is close to acceptance. Returns its change in penalised cost."""
    change = _change(s)
    if s.tally.queued:
        return change
    if not s.tally.plain and threshold <= change < threshold + s.tuning.split_margin * s.fleet.cost_scale:
        polish(s, steps)
        change = _change(s)
    packs = s.fleet.trips and not s.fleet.windows
    avoidable = avoidable_penalty(s) if packs else 0.0
    margin = s.tuning.descent_margin * s.tally.temperature
    if not s.tally.plain and threshold <= change - avoidable < threshold + margin:
        descend(s)
        change = _change(s)
        avoidable = avoidable_penalty(s) if packs else 0.0
    if avoidable > 0 and change - avoidable < threshold:
        repack(s)
        change = _change(s)
    return change


@kernel
def _change(s: State) -> float:
    """Prices only the vehicles that changed. A new best plan is worth any penalty that it gives up."""
    if s.fleet.rugged:
        settle(s)
    cost, penalties, breakers, opened = 0.0, 0.0, 0, 0
    for index in range(s.tally.edited_vehicles):
        vehicle = s.lists[index].edited_vehicle
        new, old = s.vehicles[vehicle], s.old_vehicles[vehicle]
        cost += vehicle_cost(s.fleet, new) - vehicle_cost(s.fleet, old)
        opened += int(new.stops > 0) - int(old.stops > 0)
        for kind in range(s.fleet.limits):
            limit, now, before = s.limits[kind], usage(new, kind), usage(old, kind)
            penalties += blame(new, kind) * (penalty(limit, now) - penalty(limit, before))
            if kind != FINISH:
                breakers += int(now > limit.most) - int(before > limit.most)
    if opened < 0 and s.tally.open_trucks + opened < s.fleet.fewest_trucks:
        return math.inf  # the saving would lure the search to where no plan is
    feasible = s.tally.queued == 0 and breakers + _breakers(s) == 0
    return -math.inf if feasible and _is_record(s, s.tally.cost + cost) else cost + penalties


@inlined
def _breakers(s: State) -> int:
    count = 0
    for kind in range(FINISH):
        count += s.limits[kind].breakers
    return count


@kernel
def _excess(s: State) -> float:
    """How far the current plan is over its limits, in customers' worth."""
    total = float(s.tally.missing)
    for kind in range(FINISH):
        limit = s.limits[kind]
        for index in range(s.tally.trucks_seen + s.tally.drones_seen if limit.breakers else 0):
            total += max(0.0, usage(s.vehicles[seen_vehicle(s, index)], kind) - limit.most) / limit.unit
    return total


@inlined
def _is_record(s: State, cost: float) -> bool:
    cheaper = bool(cost + 1e-10 * abs(cost) < s.tally.best_cost)
    if not s.fleet.makespan:
        return cheaper
    minutes, best = makespan(s), s.tally.best_makespan
    return bool(minutes < best * (1 - TIE) or (cheaper and minutes <= best * (1 + TIE)))


@kernel
def _keep(s: State, memory: Memory) -> None:
    tally = s.tally
    tally.missing = tally.queued
    for index in range(tally.missing):
        s.lists[index].missing = s.lists[index].queue
    for index in range(tally.edited_vehicles):
        vehicle = s.lists[index].edited_vehicle
        new, old = s.vehicles[vehicle], s.old_vehicles[vehicle]
        tally.cost += vehicle_cost(s.fleet, new) - vehicle_cost(s.fleet, old)
        tally.open_trucks += int(new.stops > 0) - int(old.stops > 0)
        for kind in range(s.fleet.limits):
            limit = s.limits[kind]
            limit.breakers += int(usage(new, kind) > limit.most) - int(usage(old, kind) > limit.most)
    if s.fleet.rugged:
        tally.cost = 0.0
        for index in range(tally.trucks_seen + tally.drones_seen):
            tally.cost += vehicle_cost(s.fleet, s.vehicles[seen_vehicle(s, index)])
    note_edits(s, memory)
    if tally.missing:
        return
    if _breakers(s) == 0 and _is_record(s, tally.cost):
        keep_as_best(s, memory)
        if s.fleet.makespan:
            note_makespan(s)
    # A plan with one route over a limit has others that are worth keeping.
    margin = memory.shelf.margin
    merit = max(tally.cost, tally.best_cost + _breakers(s) * margin / 3)
    if margin > 0 and merit < tally.best_cost + margin:
        for vehicle in range(tally.trucks_seen):
            pool_route(s, memory, vehicle, merit)
