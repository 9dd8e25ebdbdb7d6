"""Every way that a truck can drive beneath an onward sortie, and the flights that fit each."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...problem.instance import Mask
from .compiled.clocks import Timing
from .compiled.labels import PricingGraph
from .compiled.sorties import FLIGHT, MOST_LEGS, WAY_RECORD, Ways, price_ways
from .compiled.steps import DRIVE, LAND, LAUNCH, Ints, Records

MOST_A_STOP = 400  # on average; with more, labels that have the drone away are quicker
_MOST_TRIED = 3  # times as many, before those with too long a wait are dropped
_MOST_CELLS = 10_000_000  # of a table by way and node
_NOISE = 1e-9  # minutes

STEP_BY_STEP = Ways(np.zeros(0, WAY_RECORD), np.zeros(0, np.int64), np.zeros(0, FLIGHT))


@dataclass(frozen=True, eq=False)
class WayTable:
    """Of one direction."""

    ways: Records  # in order of launch and recovery
    customers: Ints  # of the flights between each such pair, and then 0

    @staticmethod
    def of(timing: Timing, steps: Mask) -> "WayTable | None":
        """For the possible `steps`. None if the ways are too many or too long."""
        if (ways := _every_way(timing, steps)) is None:
            return None
        nodes, spans, endurance = steps.shape[1], timing.spans, timing.endurance + _NOISE
        ends, pairs = np.unique(ways["stops"][:, 0] * np.int64(nodes) + ways["recover"], return_inverse=True)
        earliest, latest = np.full(len(ends), math.inf), np.full(len(ends), -math.inf)
        np.minimum.at(earliest, pairs, ways["end"])
        np.maximum.at(latest, pairs, ways["latest_start"])
        out, back = spans[LAUNCH][ends // nodes], spans[LAND][ends % nodes]
        flights = steps[LAUNCH][ends // nodes] & steps[LAND][ends % nodes]
        flights &= out["km"] + back["km"] <= timing.reach
        flights &= timing.launch + out["minutes"] + back["minutes"] + timing.recovery <= endurance
        flights &= earliest[:, None] - (out["latest_start"] - timing.launch) <= endurance
        flights &= back["end"] + timing.recovery - latest[:, None] <= endurance
        counts = flights.sum(axis=1) + 1
        ways["flights"] = (np.cumsum(counts) - counts)[pairs]
        customers = np.nonzero(np.column_stack([flights, np.ones(len(ends), np.bool_)]))[1] % nodes
        return WayTable(_in_order(ways[counts[pairs] > 1]), customers)

    def mirrored(self) -> "WayTable":
        ways, places = self.ways.copy(), self.ways["legs"][:, None] - np.arange(MOST_LEGS + 1)
        ways["end"], ways["latest_start"] = -self.ways["latest_start"], -self.ways["end"]
        ways["recover"] = self.ways["stops"][:, 0]
        ways["stops"] = np.take_along_axis(self.ways["stops"], places, axis=1)
        return replace(self, ways=_in_order(ways))

    def priced(self, graph: PricingGraph, dearest: float) -> Ways:
        firsts = np.zeros(len(graph.weights) + 1, np.int64)
        ways = Ways(np.empty_like(self.ways), firsts, np.empty(len(self.customers), FLIGHT))
        price_ways(graph, self.ways, self.customers, dearest, ways)
        return ways


def _in_order(ways: Records) -> Records:
    return ways[np.lexsort((ways["recover"], ways["stops"][:, 0]))]


def _every_way(timing: Timing, steps: Mask) -> Records | None:
    nodes, drives = steps.shape[1], timing.spans[DRIVE]
    ways = np.zeros(nodes, WAY_RECORD)
    ways["stops"][:, 0] = ways["recover"] = np.arange(nodes)
    ways["minutes"], ways["end"], ways["latest_start"] = timing.launch, -math.inf, math.inf
    found, ways = [ways[:0]], ways[steps[LAUNCH].any(axis=1)]
    for legs in range(1, MOST_LEGS + 2):
        if sum(map(len, found)) > MOST_A_STOP * nodes or len(ways) * nodes > _MOST_CELLS:
            return None
        left, last = timing.endurance + _NOISE - timing.recovery, ways["recover"]
        possible = steps[DRIVE][last] & (drives["minutes"][last] <= left - ways["minutes"][:, None])
        possible &= ways["end"][:, None] <= drives["latest_start"][last] + _NOISE
        np.put_along_axis(possible, ways["stops"].astype(np.intp), False, axis=1)  # the depot too
        if np.count_nonzero(possible) > _MOST_TRIED * MOST_A_STOP * nodes:
            return None
        shorter, stops = np.nonzero(possible)
        ways, drive = ways[shorter], drives[last[shorter], stops]
        ways["latest_start"] = np.minimum(ways["latest_start"], drive["latest_start"] - ways["minutes"])
        ways["end"] = np.maximum(ways["end"] + drive["minutes"], drive["end"])
        ways["minutes"] += drive["minutes"]
        ways["legs"], ways["recover"] = legs, stops
        ways = ways[ways["end"] - ways["latest_start"] <= left]
        if not len(ways):
            whole = np.concatenate(found)
            whole["minutes"] += timing.recovery
            whole["end"] += timing.recovery
            return whole
        ways["stops"][:, min(legs, MOST_LEGS)] = ways["recover"]
        found.append(ways)
    return None
