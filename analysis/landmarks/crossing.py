"""t_crit and N_crit: where the measured force meets the predicted P_crit(t).

The two curves can be nearly tangent, so no single sample decides. The margin P − P_crit is
averaged in blocks that grow with time. A crossing counts once the margin is positive beyond its
noise, and is then located on a parabola through the blocks around it.
"""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np

from analysis.arrays import FloatArray

BLOCK_GROWTH = 0.0025  # each block spans this share of the time since the onset
_SIGNIFICANCE = 4.5  # standard errors


@dataclass(frozen=True)
class Crossing:
    time: float  # t_crit, from the onset
    force: float  # N_crit
    uncertainty: float  # of t_crit in s, 95 %, from noise alone
    sensitivity: float  # how many seconds an error of 0.1 % in force would move t_crit


class CrossingDetector:
    def __init__(self) -> None:
        self.crossing: Crossing | None = None
        self._blocks: deque[tuple[float, float, float]] = deque(maxlen=400)
        self._open: list[tuple[float, float, float]] = []
        self._index = 0

    def add(self, elapsed: float, force: float, critical_load: float) -> None:
        if self.crossing is not None or elapsed <= 0:
            return
        index = math.floor(math.log(elapsed) / BLOCK_GROWTH)
        if index != self._index:
            self.close_block()
            self._index = index
        self._open.append((elapsed, force - critical_load, critical_load))

    def close_block(self) -> None:
        """Judge the samples so far. Call it when the log ends."""
        if not self._open or self.crossing is not None:
            return
        time, margin, load = (sum(v) / len(v) for v in zip(*self._open, strict=True))
        self._open.clear()
        self._blocks.append((time, margin, load))
        if margin > 0 and len(self._blocks) > 1:
            self.crossing = _confirm(*np.array(self._blocks).T)


def _confirm(time: FloatArray, margin: FloatArray, load: FloatArray) -> Crossing | None:
    bends = np.abs(np.diff(margin[-60:], 2))
    noise = 1.4826 * float(np.median(bends)) / math.sqrt(6) if len(bends) > 8 else 0.0
    # The sum of the margin from here to now is largest at the crossing.
    excess = np.cumsum(margin[::-1])
    since = int(excess.argmax()) + 1
    if since == len(margin) or excess[since - 1] <= _SIGNIFICANCE * noise * math.sqrt(since):
        return None
    rough = float(time[-since - 1 : len(time) - since + 1].mean())
    steep = margin[-since] - margin[-since - 1] > 10 * noise
    clear_of_noise = int(np.argmax(np.append(margin[:-100:-1], -np.inf) < -30 * noise))
    window = slice(-(since + 1 if steep else max(4 * since, clear_of_noise, 12)), None)
    curve = np.polynomial.Polynomial.fit(time[window], margin[window], 1 if steep else 2)
    roots = [r.real for r in curve.roots() if not r.imag and curve.deriv()(r.real) > 0]
    root = float(np.clip(roots[0] if roots else rough, time[window][0], time[-1]))
    slope = max(float(curve.deriv()(root)), noise / (time[-1] - time[window][0]), 1e-12)
    force = float(np.interp(root, time, load))
    error = 1.5 * noise / math.sqrt(len(time[window]))  # of a parabola, inside its window
    return Crossing(root, force, 1.96 * error / slope, 0.001 * force / slope)
