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
from analysis.plate.plate import RIGID, HalfWaves, Plate

_ALL_MODULI = np.logspace(-7, 7, 281)  # MPa: from the layered to the monolithic limit


@dataclass(frozen=True)
class Compression:
    """Loads are N_x, in N/mm. A negative `ratio` is tension across the plate."""

    plate: Plate
    ratio: float = 0.0

    def critical_load(self, shear_modulus: ArrayLike) -> FloatArray:
        return np.asarray(self._loads(self._contenders, shear_modulus).min(axis=0))

    def half_waves(self, shear_modulus: float) -> HalfWaves:
        return self._contenders[self._loads(self._contenders, shear_modulus).argmin()]

    def shape_factors(self, shear_modulus: float) -> tuple[float, float]:
        """(k, ψ_P) of the mode, with which N_x = k π² D_eff(ψ_P) / width²: Eqs. 84 and 85."""
        waves = self.half_waves(shear_modulus)
        psi = sum(self.plate.curvatures(waves))
        return psi**2 / self._leverage(waves) * (self.plate.width / math.pi) ** 2, psi

    def load_of(self, waves: HalfWaves, shear_modulus: ArrayLike) -> FloatArray:
        """The load that buckles the plate in these half-waves, whether or not they come first."""
        psi = sum(self.plate.curvatures(waves))
        return psi**2 / self._leverage(waves) * self.plate.rigidity(psi, shear_modulus)

    def _leverage(self, waves: HalfWaves) -> float:
        along, across = self.plate.curvatures(waves)
        return along + self.ratio * across

    def _loads(self, modes: list[HalfWaves], shear_modulus: ArrayLike) -> FloatArray:
        return np.array([self.load_of(waves, shear_modulus) for waves in modes])

    @cached_property
    def _contenders(self) -> list[HalfWaves]:
        """The waves that come first, or nearly so, at some shear modulus."""
        tried, ceiling = [], math.inf
        for number in count(1):
            # Across the larger of the two loads, one half-wave always buckles first.
            waves = HalfWaves(number, 1) if self.ratio <= 1 else HalfWaves(1, number)
            if self._leverage(waves) <= 0:
                continue
            layered, monolithic = self.load_of(waves, (0.0, RIGID))
            if layered > ceiling:  # so is that of every shorter wave
                break
            tried.append(waves)
            ceiling = min(ceiling, monolithic)
        loads = self._loads(tried, _ALL_MODULI)
        close = (loads <= 1.002 * loads.min(axis=0)).any(axis=1)
        return [waves for waves, keep in zip(tried, close, strict=True) if keep]
