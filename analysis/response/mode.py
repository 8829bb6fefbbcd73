"""A specimen reduced to one degree of freedom: the amplitude of its buckling mode.

With the bow e and the deflection a, both at mid-span (on a panel's crest), equilibrium reads

    P (e + a) = P_L a + u + membrane ((e + a)² − e²) (e + a)

where u is the moment that the interlayer's branches carry.
"""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Values
from analysis.laminate import Laminate, Springs


@dataclass(frozen=True)
class Crest:
    """What a panel's stress has beyond a column's: it stretches, and it bends across the load."""

    stretch_along: float  # tension in MPa for each mm² of (e + a)² − e²
    stretch_across: float
    bending_across: float  # as a multiple of the bending stress along the load


@dataclass(frozen=True, eq=False)
class Mode:
    springs: Springs
    area: float  # of the glass, mm²
    axial_compliance: float  # mm/N
    shortening: float  # travel for each mm² of (e + a)² − e²
    stress_terms: tuple[tuple[float, float], ...]  # for each ply: stress per u, stress per a
    gauge: float = 1.0  # what the laser reads for 1 mm at mid-span
    eccentric_bow: float = 0.0  # the known eccentricity of the load, as an addition to e
    membrane: float = 0.0  # N/mm²: a panel stiffens as it bows; a column does not
    crest: Crest | None = None

    def travel(self, force: Values, deflection: Values, imperfection: float) -> Values:
        """The shortening of the specimen alone, without the frame."""
        bowing = deflection * (2 * imperfection + deflection)
        return force * self.axial_compliance + self.shortening * bowing

    def stress(self, force: float, deflection: float, imperfection: float) -> float:
        """The largest tensile stress in any ply. Equilibrium gives u, so it needs no history."""
        total = imperfection + deflection
        bowing = total**2 - imperfection**2
        bending = force - self.membrane * bowing
        couple = abs(bending * total - self.springs.layered * deflection)
        worst = max(per_u * couple + per_a * abs(deflection) for per_u, per_a in self.stress_terms)
        along = worst - force / self.area
        if (crest := self.crest) is None:
            return along
        across = crest.bending_across * worst + crest.stretch_across * bowing
        return max(along + crest.stretch_along * bowing, across)


def ply_stress_terms(
    laminate: Laminate, springs: Springs, width: float, psi: float, curvature: float
) -> tuple[tuple[float, float], ...]:
    """Each ply's stress per unit u and per unit a, where the mode's `curvature` is largest.

    With several branches, the way that they share u lies between that of a rigid and that of a
    slack interlayer, and the worse is taken. One branch (two plies, a symmetric three) is exact.
    """
    plies = np.array(laminate.plies)
    ply_force = np.zeros(len(plies))
    if len(springs.couples):
        extremes = np.array([share / share.sum() for share in (springs.couples, springs.shear)])
        ply_force = np.abs(springs.ply_forces @ extremes.T).max(axis=1)
    per_couple = ply_force / (width * plies) * curvature / psi
    per_deflection = laminate.modulus * curvature * plies / 2
    return tuple(zip(per_couple.tolist(), per_deflection.tolist(), strict=True))
