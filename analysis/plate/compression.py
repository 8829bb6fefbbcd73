"""Buckling under N_x and N_y = ratio × N_x: López-Aenlle's Eqs. 53 and 83.

One sine wave is the exact mode. A softer interlayer favours shorter waves, so the number of
half-waves is searched for each shear modulus.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import FloatArray
from analysis.laminate import Springs
from analysis.plate.plate import HalfWaves, Plate

_ALL_MODULI = np.logspace(-7, 7, 281)  # MPa: from the layered to the monolithic limit


@dataclass(frozen=True)
class Compression:
    """Loads are N_x, in N/mm. A negative `ratio` is tension across the plate."""

    plate: Plate
    ratio: float = 0.0

    def critical_load(self, shear_modulus: ArrayLike) -> FloatArray:
        return np.asarray(self._loads(shear_modulus).min(axis=0))

    def half_waves(self, shear_modulus: float) -> HalfWaves:
        return list(self._contenders)[int(self._loads(shear_modulus).argmin())]

    def load_of(self, waves: HalfWaves, shear_modulus: ArrayLike) -> FloatArray:
        """The load that buckles the plate in these half-waves, whether or not they come first."""
        return self._springs(waves).load(shear_modulus)

    def coefficient(self, waves: HalfWaves) -> float:
        """k in N_x = k π² D / width², Eq. 84."""
        psi = sum(self.plate.curvatures(waves))
        return psi**2 / self._leverage(waves) * (self.plate.width / math.pi) ** 2

    def _leverage(self, waves: HalfWaves) -> float:
        along, across = self.plate.curvatures(waves)
        return along + self.ratio * across

    def _springs(self, waves: HalfWaves) -> Springs:
        psi = sum(self.plate.curvatures(waves))
        return self.plate.plane_strain.springs(psi, psi / self._leverage(waves))

    def _loads(self, shear_modulus: ArrayLike) -> FloatArray:
        return np.array([springs.load(shear_modulus) for springs in self._contenders.values()])

    @cached_property
    def _contenders(self) -> dict[HalfWaves, Springs]:
        """The waves that come first, or nearly so, at some shear modulus."""
        tried: dict[HalfWaves, Springs] = {}
        ceiling = math.inf
        for number in count(1):
            # Across the larger of the two loads, one half-wave always buckles first.
            waves = HalfWaves(number, 1) if self.ratio <= 1 else HalfWaves(1, number)
            if self._leverage(waves) <= 0:
                continue
            springs = self._springs(waves)
            if springs.layered > ceiling:  # so is that of every shorter wave
                break
            tried[waves], ceiling = springs, min(ceiling, springs.monolithic)
        loads = np.array([springs.load(_ALL_MODULI) for springs in tried.values()])
        close = (loads <= 1.002 * loads.min(axis=0)).any(axis=1)
        return {waves: tried[waves] for waves, keep in zip(tried, close, strict=True) if keep}
