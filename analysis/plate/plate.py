"""A simply supported plate, and its sine waves w = sin(mπx / length) sin(nπy / width)."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import FloatArray
from analysis.errors import InputError
from analysis.laminate import Laminate, Springs

RIGID = 1e30  # MPa: the shear modulus of the monolithic limit
LEAST_SLENDERNESS = 20  # the shorter side over the thickness
LARGEST_ASPECT = 10  # the longer side over the shorter


class HalfWaves(NamedTuple):
    along: int  # m, along the length
    across: int = 1  # n


@dataclass(frozen=True)
class Plate:
    """In mm. The length lies along x, the direction of the main load."""

    laminate: Laminate
    length: float
    width: float

    @cached_property
    def plane_strain(self) -> Laminate:
        """The laminate with the modulus that a plate bends with, E / (1 − ν²)."""
        laminate = self.laminate
        return replace(laminate, modulus=laminate.modulus / (1 - laminate.poisson**2))

    def curvatures(self, waves: HalfWaves) -> tuple[float, float]:
        """Along and across, on a crest 1 mm high. Their sum is López-Aenlle's ψ_P, Eq. 69."""
        along, across = waves.along / self.length, waves.across / self.width
        return (math.pi * along) ** 2, (math.pi * across) ** 2

    def rigidity(self, psi: ArrayLike, shear_modulus: ArrayLike) -> FloatArray:
        """D_eff in N·mm. With two plies this is López-Aenlle's Eq. 57. The arguments broadcast."""
        return self._unit_springs.load(np.divide(shear_modulus, psi))  # only G / ψ counts

    @cached_property
    def _unit_springs(self) -> Springs:
        return self.plane_strain.springs(psi=1.0, width=1.0)

    def membrane_stiffness(self, waves: HalfWaves, thickness: float) -> float:
        """The N_x, in N/mm, that the buckled plate gains for each mm² of (e + a)² − e².

        Marguerre's solution for one wave, with edges that stay straight but are free to move.
        """
        along, across = self.curvatures(waves)
        return self.laminate.modulus * thickness * (along**2 + across**2) / (16 * along)


def require_thin_plate(layers: tuple[float, ...], length: float, width: float) -> None:
    shorter, longer = sorted((length, width))
    if shorter < LEAST_SLENDERNESS * sum(layers):
        raise InputError(
            f"A side of {shorter:g} mm is under {LEAST_SLENDERNESS} times the thickness of "
            f"{sum(layers):g} mm, too stocky for thin-plate theory. Check both, and their units."
        )
    if longer > LARGEST_ASPECT * shorter:
        raise InputError(
            f"One side is {longer / shorter:.3g} times the other, and the range is 1 to "
            f"{LARGEST_ASPECT}. Check both, or shorten the longer: a plate that long is a strip, "
            "whose length no longer matters."
        )
