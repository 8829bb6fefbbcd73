"""The critical load that the load-ratio limit acts on."""

import math

import numpy as np

from analysis.arrays import FloatArray
from analysis.live.knowledge import INTERVAL
from analysis.live.unknowns import weakest
from analysis.specimen import Specimen

# In standard deviations of P_crit: the limit is not to be passed on the low side, nor a load ratio
# of 1 on the very low side. While the band is wide, the second decides.
LOW_SIDE, VERY_LOW_SIDE = 0.8, 2.9
# Whatever its noise, a laser is not trusted to a few micrometres, so little bowing proves little.
_LASER_TRUST, _VISIBLE_BOWING = 0.003, 0.03  # mm


class SafeSide:
    def __init__(self, specimen: Specimen, limit: float | None) -> None:
        self._weakest = weakest(specimen)
        self._reserve = -math.log(min(limit or 1.0, 1.0))
        self._bowing = 0.0

    @property
    def has_bowed(self) -> bool:
        return self._bowing >= _VISIBLE_BOWING

    def note_bowing(self, at_laser: FloatArray) -> None:
        self._bowing = max(self._bowing, float(np.abs(at_laser).max()))

    def loads(self, ages: FloatArray, centre: FloatArray, spread: FloatArray) -> FloatArray:
        """`centre` and `spread` are those of log P_crit at `ages`."""
        unlearnt = self._weakest.critical_load(ages)
        if not self.has_bowed:
            return unlearnt
        doubt = np.maximum(spread, _LASER_TRUST / self._bowing)
        margin = np.maximum(LOW_SIDE * spread, VERY_LOW_SIDE * doubt - self._reserve)
        # Knowing little is no reason for more caution than knowing nothing.
        enough = np.minimum(unlearnt, np.exp(centre + INTERVAL[1] * doubt))
        return np.asarray(np.maximum(np.exp(centre - margin), enough))
