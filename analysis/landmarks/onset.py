"""The onset of load: the main ramp, extended back to zero force."""

import math

import numpy as np

from analysis.specimen import Specimen

LARGEST_OFFSET = 0.05  # of the reference load: a larger force before loading is a real one

_LEVEL = 0.01  # of the reference load
_FIRST_GUESS, _SETTLED = 5, 40  # levels
_HYSTERESIS = 3  # levels


def reference_load(specimen: Specimen) -> float:
    """The scale on which a force counts as small or large: P_crit after 100 s."""
    return float(specimen.critical_load(100.0))


class OnsetFinder:
    """Notes when the force climbs through each of a ladder of levels, and fits a line to that.

    Idle time, slack and a seating load add no rungs to the main ramp, so they cannot move it.
    """

    def __init__(self, reference: float) -> None:
        self.onset: float | None = None
        self.settled = False  # until then, a higher ramp may revise the onset
        self._level = _LEVEL * reference
        self._climbed: list[float] = []  # when each level was passed; NaN if before the log
        self._highest = _FIRST_GUESS - 1
        self._last = (math.nan, math.nan)

    def add(self, time: float, force: float) -> None:
        if self.settled:
            return
        (earlier, earlier_force), self._last = self._last, (time, force)
        reached = min(math.floor(force / self._level), _SETTLED)
        del self._climbed[max(reached + _HYSTERESIS, 0) :]
        while len(self._climbed) < reached:
            share = ((len(self._climbed) + 1) * self._level - earlier_force) / (
                force - earlier_force
            )
            self._climbed.append(earlier + share * (time - earlier))
        if len(self._climbed) > self._highest:
            self._highest = len(self._climbed)
            self.settled = self._highest == _SETTLED
            self.onset = self._extend_back(otherwise=time)

    def _extend_back(self, otherwise: float) -> float:
        times = np.array(self._climbed)
        gaps = np.diff(times)
        if len(gaps[np.isfinite(gaps)]) < 2:
            return otherwise
        pauses = np.flatnonzero(~(gaps <= 5 * np.nanmedian(gaps[len(gaps) // 2 :])))
        pauses = pauses[pauses < len(times) - 3]
        # Above the toe and any seating load, but low enough that bowing has not bent the ramp.
        low = max(len(times) // 4, pauses[-1] + 1 if len(pauses) else 0)
        rungs = np.arange(low, min(low + 15, len(times)))
        return float(np.polyfit(rungs + 1, times[rungs], 1)[1])
