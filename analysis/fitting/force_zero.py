"""Is the force with which a log begins an offset of the load cell, or a real preload?

While the load rises, both give the same curve. So the fit and the replay decide by one rule.
"""

import math
from dataclasses import dataclass

import numpy as np

from analysis.arrays import FloatArray
from analysis.fitting.cleaning import noise_level
from analysis.landmarks.onset import LARGEST_OFFSET

_CONCEIVABLE_OFFSET = 0.15  # of the reference load
_WORTH_A_WORD = 0.005


@dataclass(frozen=True)
class ForceZero:
    idle: float = 0.0  # the reading before loading; 0 if the log begins on the ramp
    offset: float = 0.0  # to take off every force: the idle reading, or 0
    doubt: float = 0.0  # by so much every true force may be higher
    warning: str | None = None


def find_force_zero(force: FloatArray, reference: float) -> ForceZero:
    """`force` has no gaps or spikes. It may end once the loading is under way."""
    idle = _idle_level(force, reference)
    # A load cell that reads zero in the first row, or after unloading, has no offset.
    if abs(force[0]) < abs(idle) / 10 or abs(np.median(force[-5:])) < idle / 10:
        return ForceZero(idle)
    if abs(idle) < _WORTH_A_WORD * reference:
        return ForceZero(idle, idle, max(idle, 0.0))
    read = f"The force read {idle:.4g} N before loading, which was taken"
    if idle < 0:  # the supports cannot pull
        return ForceZero(idle, idle, 0.0, f"{read} off as an offset.")
    if idle <= LARGEST_OFFSET * reference:
        risk = "If it was a preload, every load here is too low by as much."
        return ForceZero(idle, idle, idle, f"{read} off as an offset. {risk}")
    risk = "If it was an offset of the load cell, every load here is too high by as much."
    doubt = -idle if idle < _CONCEIVABLE_OFFSET * reference else 0.0
    return ForceZero(idle, 0.0, doubt, f"{read} as a preload. {risk}")


def _idle_level(force: FloatArray, reference: float) -> float:
    """The steady force with which a log begins, or 0 if it begins otherwise."""
    start, noise = float(np.median(force[:5])), noise_level(force)
    band = 5 * noise + 0.004 * reference
    away = np.abs(force - start)
    left, gone = int(np.argmax(away > band)), int(np.argmax(away > 2 * band))
    if not gone or force[gone] < start:  # it never loads, or begins in a hold at the full load
        return 0.0
    # A slow ramp also stays within the band for a while, but crosses the next one as slowly.
    if left < 3 * (gone - left) + 3:
        first = float(force[0])
        return first if band < -first < _CONCEIVABLE_OFFSET * reference else 0.0
    level = float(np.mean(force[: max(left // 2, 3)]))
    return level if abs(level) > 4 * noise / math.sqrt(left // 2) + 2e-4 * reference else 0.0
