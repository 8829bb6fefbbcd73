"""Buckling under an edge shear N_xy, as a double sine series: López-Aenlle's Eq. 88.

The paper gives the whole series the rigidity of one mean wave. Here each term has its own, which
is exact, because the interlayer does not couple one sine wave to another.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import FloatArray
from analysis.plate.plate import HalfWaves, Plate


@dataclass(frozen=True, eq=False)
class _Family:
    """The terms with m + n even, or those with m + n odd. Shear couples odd m to even m only."""

    waves: list[HalfWaves]  # those with odd m first
    psi: FloatArray
    coupling: FloatArray  # [odd m, even m]

    def buckle(self, rigidity: FloatArray) -> tuple[float, FloatArray]:
        """The critical N_xy, and the amplitude of each term."""
        scale = 1 / (self.psi * np.sqrt(rigidity))
        odd = len(self.coupling)
        block = scale[:odd, None] * self.coupling * scale[odd:]
        values, vectors = np.linalg.eigh(block.T @ block)
        largest, shape = math.sqrt(values[-1]), vectors[:, -1]
        return 1 / largest, scale * np.concatenate([block @ shape / largest, shape])


@dataclass(frozen=True)
class Shear:
    """Loads are N_xy, in N/mm."""

    plate: Plate
    order: int | None = None  # the largest m and n; None takes enough for four digits

    def critical_load(self, shear_modulus: ArrayLike) -> FloatArray:
        moduli = np.asarray(shear_modulus, dtype=float)
        return np.reshape([self._mode(modulus)[0] for modulus in moduli.flat], moduli.shape)

    def half_waves(self, shear_modulus: float) -> HalfWaves:
        """Those of the mode's largest term. The buckles themselves run aslant."""
        _, amplitudes, family = self._mode(shear_modulus)
        return family.waves[np.abs(amplitudes).argmax()]

    def shape_factors(self, shear_modulus: float) -> tuple[float, float]:
        """The paper's (k, ψ_P), Eqs. 88 and 91: those of a monolithic plate, whatever G is."""
        load, amplitudes, family = self._lowest([np.ones(len(f.psi)) for f in self._families])
        slopes = amplitudes**2 * family.psi
        return load * (self.plate.width / math.pi) ** 2, float(slopes @ family.psi / slopes.sum())

    def _mode(self, shear_modulus: float) -> tuple[float, FloatArray, _Family]:
        return self._lowest([self.plate.rigidity(f.psi, shear_modulus) for f in self._families])

    def _lowest(self, rigidities: list[FloatArray]) -> tuple[float, FloatArray, _Family]:
        pairs = zip(self._families, rigidities, strict=True)
        return min(((*f.buckle(rigidity), f) for f, rigidity in pairs), key=lambda mode: mode[0])

    @cached_property
    def _families(self) -> tuple[_Family, _Family]:
        sides = self.plate.length, self.plate.width
        along, across = (self.order or 14 + round(4 * side / min(sides)) for side in sides)
        terms = [HalfWaves(m + 1, n + 1) for m in range(along) for n in range(across)]
        even, odd = ([waves for waves in terms if sum(waves) % 2 == rest] for rest in (0, 1))
        return self._family(even), self._family(odd)

    def _family(self, terms: list[HalfWaves]) -> _Family:
        odd, even = ([waves for waves in terms if waves.along % 2 == rest] for rest in (1, 0))
        (m, n), (p, q) = np.array(odd).T[:, :, None], np.array(even).T
        coupling = m * n * p * q / ((m**2 - p**2) * (q**2 - n**2))
        return _Family(
            waves=odd + even,
            psi=np.array([sum(self.plate.curvatures(waves)) for waves in odd + even]),
            coupling=32 * coupling / (self.plate.length * self.plate.width),
        )
