"""How much work each part of the search may do. No value here can make a bound wrong."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Parameters:
    neighbours: int = 8  # customers that a stop remembers at first
    most_neighbours: int = 16
    widths: tuple[int, ...] = (3, 24, 200, 8000)  # of a front, from quick pricing to exact
    familiar_width: int = 64  # of a pass that takes only the steps of the master's routes
    beams: tuple[float, float] = (0.0, 0.5)  # in typical duals: for the first width, and for the others
    steps_a_width: int = 3  # drives that a pass tries from a stop
    most_labels: int = 2_500_000
    easy_labels: int = 300_000  # no more subset-row cuts once exact pricing needs more labels

    routes_a_round: int = 120
    routes_a_stop: int = 5
    smoothing: float = 0.5  # how far back towards the centre pricing is done
    box: float = 0.1  # how far a dual may stray from the centre, in typical duals
    tail: float = 0.02  # the share of the gap that column generation may leave unproved
    early_tails: float = 1  # times as much, while routes repeat many customers

    capacity_cuts_a_round: int = 40
    subset_cuts_a_round: int = 50
    least_progress: float = 0.02  # the share of the gap that a round of cuts should close

    widest_gap: float = 5  # in typical duals: a wider gap rules out too few routes to be worth a pass
    most_paths: int = 600_000
    most_enumerated: int = 150_000

    clear_fraction: float = 0.1  # a count of vehicles this far from whole is split on before anything else
    candidates: int = 12  # steps that are tried for a split
    most_bytes: int = 1_000_000_000  # of the waiting nodes

    heuristic_share: float = 0.1  # of the time, for finding plans
    grace_seconds: float = 1.5  # for which that is left to whoever found the best plan

    @property
    def has_one_quick_width(self) -> bool:
        return len(self.widths) <= 2

    def for_whole_sorties(self) -> "Parameters":
        """Where waiting costs, a pass that misses little takes nearly as long as an exact one.

        The master then costs next to nothing beside pricing, so rounds are fewer and larger.
        """
        return replace(
            self,
            widths=(self.widths[0], self.widths[-1]),
            box=3 * self.box,
            early_tails=6,
            routes_a_round=3 * self.routes_a_round,
            routes_a_stop=2 * self.routes_a_stop,
        )
