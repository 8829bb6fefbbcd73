"""The published models of a laminate's stiffness, side by side.

Nearly all are the laminate's springs at one curvature ψ = γ / L², and differ only in γ. With
γ = π² that is the critical load of Newmark, Blaauwendraad, Feldmann, Galuppi and Royer-Carfagni,
and of a sandwich with thick faces: one formula in five notations.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from analysis.column.bending import Waves, bend
from analysis.column.column import Column
from analysis.laminate import Laminate

Load = Literal["uniform", "point"]

WOLFEL_BENNISON = 9.6  # that of a uniform load, which this model takes for every case
AMADIO_BEDON = 1.03 * WOLFEL_BENNISON
ENHANCED: dict[Load, float] = {"uniform": 168 / 17, "point": 10.0}
THIN_FACES: dict[Load, float] = {"uniform": 9.6, "point": 12.0}


@dataclass(frozen=True)
class EffectiveThickness:
    """Of the monolithic beam with the same deflection, and with the same stress as each ply."""

    deflection: float
    stress: tuple[float, ...]


def critical_loads(column: Column, shear_modulus: float) -> dict[str, float]:
    """Euler's load on the buckling length, with each model's stiffness."""
    laminate, length = column.laminate, column.buckling_length
    thicknesses = {
        "newmark": one_wave(laminate, length, shear_modulus, math.pi**2),
        "wolfel-bennison": one_wave(laminate, length, shear_modulus, WOLFEL_BENNISON),
        "amadio-bedon": one_wave(laminate, length, shear_modulus, AMADIO_BEDON),
        "thin-faces": thin_faces(laminate, length, shear_modulus, math.pi**2),
    }
    per_cube = column.psi * laminate.modulus * column.width / 12
    return {model: per_cube * found.deflection**3 for model, found in thicknesses.items()}


def bending_thicknesses(
    laminate: Laminate, span: float, shear_modulus: float, load: Load
) -> dict[str, EffectiveThickness]:
    """For a simply supported beam. Newmark's is exact, and is also that of thick faces."""
    uniform = load == "uniform"
    waves = Waves.on_span(span, line_load=float(uniform), point_load=float(not uniform))
    return {
        "newmark": _equivalent(laminate, shear_modulus, waves),
        "wolfel-bennison": one_wave(laminate, span, shear_modulus, WOLFEL_BENNISON),
        "enhanced": one_wave(laminate, span, shear_modulus, ENHANCED[load]),
        "thin-faces": thin_faces(laminate, span, shear_modulus, THIN_FACES[load]),
    }


def one_wave(
    laminate: Laminate, span: float, shear_modulus: float, gamma: float
) -> EffectiveThickness:
    """López-Aenlle's Eq. 7, for any number of plies."""
    return _equivalent(laminate, shear_modulus, Waves(np.array([gamma / span**2]), np.ones(1)))


def thin_faces(
    laminate: Laminate, span: float, shear_modulus: float, gamma: float
) -> EffectiveThickness:
    """The core carries all the shear, so a soft one gives less than the plies have alone."""
    psi = gamma / span**2
    springs = laminate.springs(psi, 1.0)
    sliding = shear_modulus * float(springs.shear.sum())
    load = springs.monolithic
    if laminate.gaps:
        load *= sliding / (sliding + springs.monolithic)
    return EffectiveThickness(math.cbrt(12 * load / (psi * laminate.modulus)), stress=())


def _equivalent(laminate: Laminate, shear_modulus: float, waves: Waves) -> EffectiveThickness:
    bent = bend(laminate, 1.0, shear_modulus, waves)
    stiffness = float(np.sum(waves.moments / waves.psi)) / bent.deflection
    return EffectiveThickness(
        deflection=math.cbrt(12 * stiffness / laminate.modulus),
        stress=tuple(np.sqrt(6 * waves.moments.sum() / bent.stresses).tolist()),
    )
