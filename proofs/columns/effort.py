"""What pricing has cost lately, and so which passes are worth making. No bound depends on it."""

import time
from dataclasses import dataclass, field

_SLOW_SECONDS, _DEAR_SECONDS = 0.008, 0.06  # for a pass of pricing
_PASSES_BEFORE_FINER = 200
_GAIN_FROM_SLOTS = 10  # at the least; a strict shift leaves no ceilings
_EXACT_OVER_QUICK = 4  # a guess, until there has been an exact pass


@dataclass
class Effort:
    next_proof: float = 0.0  # the time from which a pass may again be made for the bound alone
    _began: float = field(default_factory=time.monotonic)
    _seconds: dict[int, float] = field(default_factory=dict)  # of the last pass of each width
    _exact: tuple[float, int] | None = None  # the seconds and labels of the last exact pass
    _guess: tuple[float, int] = (0.0, 0)

    def note(self, width: int, seconds: float, labels: int, exact: bool) -> None:
        self._seconds[width] = seconds
        if exact:
            self._exact = seconds, labels
        self._guess = max(self._guess, (_EXACT_OVER_QUICK * seconds, _EXACT_OVER_QUICK * labels))

    @property
    def exact_labels(self) -> int:
        return (self._exact or self._guess)[1]

    @property
    def exact_is_dear(self) -> bool:
        return (self._exact or self._guess)[0] > _DEAR_SECONDS

    def affords_finer_pricing(self, has_slots: bool) -> bool:
        """Whether as much time again would be enough for a search with many times the labels."""
        passes = _PASSES_BEFORE_FINER * (_GAIN_FROM_SLOTS if has_slots else 1)
        return time.monotonic() - self._began > passes * (self._exact or self._guess)[0]

    def is_slow(self, width: int) -> bool:
        return self._seconds.get(width, 0) > _SLOW_SECONDS

    def saves_little(self, width: int) -> bool:
        """Whether an exact pass would take hardly longer, and also prove something."""
        return self._exact is not None and self._exact[0] < 2 * self._seconds.get(width, 0)

    def worth_first(self, quick: int, usual: int) -> bool:
        """Whether a pass of the `quick` width takes a fraction of the time of the `usual`, which is dear."""
        return self._seconds.get(usual, 0) > max(_SLOW_SECONDS, 2.5 * self._seconds.get(quick, 0))
