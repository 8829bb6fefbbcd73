"""A panel as the specimen of a test: simply supported, and compressed along its length."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from numpy.typing import ArrayLike

from analysis.arrays import FloatArray
from analysis.errors import InputError
from analysis.plate.compression import Compression
from analysis.plate.plate import HalfWaves, Plate
from analysis.response.mode import Crest, Mode, ply_stress_terms
from analysis.specimen import Specimen

TYPICAL_DURATION = 600.0  # s
LEAST_GAUGE = 0.5  # of a crest's deflection, at the laser


@dataclass(frozen=True, kw_only=True)
class Panel(Specimen):
    """Loads are the whole force on an edge, in N. Bow and deflection are those of a crest.

    The test follows one number of `half_waves`: unless it is given, the one that is critical after
    `TYPICAL_DURATION`. It is settled on construction, so that the stiffer and softer copies that
    a fit makes keep their crest under the laser.
    """

    half_waves: int = 0
    laser_position: float | None = None  # mm from a loaded edge; None is the middlemost crest

    carries_beyond_critical: ClassVar[bool] = True

    def __post_init__(self) -> None:
        if not self.half_waves:
            object.__setattr__(self, "half_waves", self.critical_half_waves(TYPICAL_DURATION))
        if self._gauge < LEAST_GAUGE or not 0 < self.laser < self.length:
            raise InputError(
                f"At {self.laser:g} mm the laser is too far from a crest of the panel's "
                f"{_count(self.half_waves)}. Put it at {self.middle_crest:.0f} mm."
            )

    @cached_property
    def plate(self) -> Plate:
        return Plate(self.laminate, self.length, self.width)

    @cached_property
    def _compression(self) -> Compression:
        return Compression(self.plate)

    def elastic_critical_load(self, shear_modulus: ArrayLike) -> FloatArray:
        return self.width * self._compression.critical_load(shear_modulus)

    def critical_half_waves(self, time: float) -> int:
        return self._compression.half_waves(float(self.shear_modulus(time))).along

    @property
    def middle_crest(self) -> float:
        """mm from a loaded edge. With an even number of half-waves the centre is a node."""
        return ((self.half_waves - 1) // 2 + 0.5) * self.length / self.half_waves

    @property
    def laser(self) -> float:
        return self.middle_crest if self.laser_position is None else self.laser_position

    @property
    def _gauge(self) -> float:
        return abs(math.sin(self.half_waves * math.pi * self.laser / self.length))

    @cached_property
    def mode(self) -> Mode:
        waves, bending = HalfWaves(self.half_waves), self.plate.plane_strain
        along, across = self.plate.curvatures(waves)
        psi, nu, modulus = along + across, self.laminate.poisson, self.laminate.modulus
        glass = sum(self.laminate.plies)
        strut = self.width * psi / along  # the width of the column that has this critical load
        springs = bending.springs(psi, strut)
        return Mode(
            springs=springs,
            area=self.width * glass,
            axial_compliance=self.length / (modulus * self.width * glass),
            shortening=along * self.length / 8,
            stress_terms=ply_stress_terms(bending, springs, strut, psi, along + nu * across),
            gauge=self._gauge,
            membrane=self.width * self.plate.membrane_stiffness(waves, glass),
            crest=Crest(
                stretch_along=modulus * across / 8,
                stretch_across=modulus * along / 8,
                bending_across=(across + nu * along) / (along + nu * across),
            ),
        )


def _count(half_waves: int) -> str:
    return f"{half_waves} half-wave{'s' * (half_waves > 1)}"
