"""What one method finds."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

Interval = tuple[float, float]

_SHOWN_LOAD = 0.25  # the widest half-interval, as a share, with which a critical load is given
_SHOWN_BOW = 0.5  # likewise for the imperfection


class Spread(NamedTuple):
    """A value between the ends of its 95 % interval."""

    low: float
    best: float
    high: float


@dataclass(frozen=True)
class Estimate:
    """In mm and N, with 95 % intervals. The critical load is that at the time of the peak."""

    imperfection: float
    imperfection_interval: Interval
    critical_load: float
    critical_load_interval: Interval
    time_range: Interval  # of the rows used; row numbers in a log without time

    @classmethod
    def from_bow(
        cls, bow: Spread, eccentric_bow: float, load: Spread, time_range: Interval
    ) -> "Estimate":
        """The bow is positive towards the deflection, and holds the eccentricity."""
        low, best, high = (value - eccentric_bow for value in bow)
        sizes = sorted([abs(low), abs(high)])
        interval = (0.0 if low < 0 < high else sizes[0], sizes[1])
        return cls(abs(best), interval, load.best, (load.low, load.high), time_range)

    @property
    def imperfection_error(self) -> float:
        """The longer side of the interval, as a share of the value."""
        return _error(self.imperfection, self.imperfection_interval)

    @property
    def critical_load_error(self) -> float:
        return _error(self.critical_load, self.critical_load_interval)

    @property
    def shows_critical_load(self) -> bool:
        return self.critical_load_error <= _SHOWN_LOAD

    @property
    def shows_imperfection(self) -> bool:
        return self.imperfection_error <= _SHOWN_BOW

    def allowing_for(self, force: float) -> "Estimate":
        """With intervals that also hold if every true force was higher by `force`."""
        (least, most), (lowest, highest) = self.imperfection_interval, self.critical_load_interval
        scale = self.critical_load / max(self.critical_load + force, self.critical_load / 2)
        return replace(
            self,
            imperfection_interval=(least * min(scale, 1.0), most * max(scale, 1.0)),
            critical_load_interval=(lowest + min(force, 0.0), highest + max(force, 0.0)),
        )

    def summary(self) -> dict[str, object]:
        return {
            "imperfection_mm": self.imperfection,
            "imperfection_interval_mm": self.imperfection_interval,
            "p_crit_N": self.critical_load,
            "p_crit_interval_N": self.critical_load_interval,
        }


def _error(value: float, interval: Interval) -> float:
    return max(value - interval[0], interval[1] - value) / value if value > 0 else math.inf
