"""Refuses an estimate that is far stronger than recent ones allowed.

More data narrow a band; they do not carry it past its old high end. A laser that goes flat does
that, since a stiffer specimen and a rougher rig between them can explain almost any kink.
"""

from typing import NamedTuple

import numpy as np

from analysis.arrays import FloatArray

_TOLERATED = 1.2  # of the lowest high end. With sound sensors, simulated tests seldom pass 1.05
_WELL_LOADED = 0.45  # of the critical load; below it, seating may have misled an estimate
_RECENT, _MOST_KEPT = 3.0, 16  # a factor on the age, beyond which a band is an extrapolation


class _HighEnd(NamedTuple):
    age: float  # at which it was estimated
    log_ages: FloatArray
    loads: FloatArray


class Ceiling:
    def __init__(self) -> None:
        self._kept: list[_HighEnd] = []

    def allows(self, age: float, load: float) -> bool:
        highs = (np.interp(np.log(age), end.log_ages, end.loads) for end in self._kept)
        return all(load <= _TOLERATED * high for high in highs)

    def note(self, age: float, load_ratio: float, ages: FloatArray, high: FloatArray) -> None:
        """The band of an estimate that was trusted. Only such a one displaces the older."""
        self._kept = [end for end in self._kept if age / _RECENT < end.age < age * _RECENT]
        if load_ratio > _WELL_LOADED:
            self._kept = [*self._kept, _HighEnd(age, np.log(ages), high)][-_MOST_KEPT:]
