"""The moment and curvature at which each stage ends: the paper's Table 3.

1. Both plies are whole, until one breaks.
2. One ply is whole, until it breaks too.
3. Fragments press on each other above, and the interlayer pulls below, until it yields.
4. The interlayer flows, until the fragments crush.
"""

import math
from dataclasses import dataclass

from analysis.errors import InputError
from analysis.fracture.beam import Beam


@dataclass(frozen=True)
class Capacity:
    moment: float  # N·mm
    curvature: float  # 1/mm


@dataclass(frozen=True)
class GlassSection:
    """The section of stage 1 or 2, which is elastic until its glass breaks."""

    bending_stiffness: float  # EI
    axial_stiffness: float  # EA
    fibre: float  # from its neutral axis to the glass that breaks, mm
    breaking_strain: float

    @property
    def capacity(self) -> Capacity:
        curvature = self.breaking_strain / self.fibre
        return Capacity(self.bending_stiffness * curvature, curvature)


def high_rate_sections(beam: Beam) -> tuple[GlassSection, GlassSection]:
    """The interlayer is so stiff that plane sections stay plane."""
    top, bottom = (beam.modulus, beam.top), (beam.modulus, beam.bottom)
    gap = beam.high_rate.interlayer_modulus, beam.gap

    def section(layers: list[tuple[float, float]], breaks_at: float) -> GlassSection:
        bending, axial, axis = _transformed(layers, beam.width)
        strain = beam.high_rate.strength / beam.modulus
        return GlassSection(bending, axial, breaks_at - axis, strain)

    whole = section([top, gap, bottom], beam.top + beam.gap + beam.bottom)
    return whole, section([top, gap], beam.top)


def low_rate_sections(beam: Beam) -> tuple[GlassSection, GlassSection]:
    """The interlayer carries no shear, so the thicker ply breaks first."""

    def section(*plies: float) -> GlassSection:
        stiffness = beam.modulus * beam.width
        bending = stiffness * sum(ply**3 for ply in plies) / 12
        return GlassSection(
            bending, stiffness * sum(plies), max(plies) / 2, beam.strength / beam.modulus
        )

    return section(beam.top, beam.bottom), section(min(beam.top, beam.bottom))


def first_yield(beam: Beam) -> Capacity:
    """Stage 3. Only the glass above the neutral axis is in contact."""
    rate, axis = beam.high_rate, _contact_depth(beam)
    pull, arm = rate.cracked_modulus * beam.gap, beam.top + beam.gap / 2
    inertia = beam.modulus * axis**3 / 3 + pull * ((arm - axis) ** 2 + beam.gap**2 / 12)
    curvature = rate.yield_strain / (beam.top + beam.gap - axis)
    return Capacity(beam.width * inertia * curvature, curvature)


def _contact_depth(beam: Beam) -> float:
    """y3, about which the glass above and the interlayer below have equal first moments."""
    gap = beam.gap * beam.high_rate.cracked_modulus / beam.modulus  # as glass
    return math.sqrt(gap**2 + gap * (2 * beam.top + beam.gap)) - gap


def crushed_depth(beam: Beam) -> float:
    """y4: the depth of glass that balances the yielding interlayer as it starts to crush."""
    return 2 * beam.yield_force / beam.high_rate.crushing_strength


def plastic_hinge(beam: Beam) -> Capacity:
    """Stage 4."""
    depth = crushed_depth(beam)
    moment = beam.width * beam.yield_force * (beam.top + beam.gap / 2 - depth / 3)
    return Capacity(moment, beam.high_rate.crushing_strength / beam.modulus / depth)


def require_four_stages(beam: Beam) -> None:
    """Refuse a beam whose interlayer is so strong or stiff that it fails in another order."""
    rate = beam.high_rate
    if high_rate_sections(beam)[1].fibre < beam.top / 4 or _contact_depth(beam) > beam.top:
        problem = "stiffness rivals that of the top ply"
    elif crushed_depth(beam) > beam.top / 2:
        problem = "yield force crushes more than half of the top ply"
    elif plastic_hinge(beam).curvature * (beam.top - crushed_depth(beam)) < rate.yield_strain:
        problem = "whole thickness has not yielded when the glass crushes"
    else:
        return
    raise InputError(
        f"The interlayer's {problem}, so the four stages do not apply. The model is for a soft "
        "interlayer, thinner than the plies. Check the layers and the [high_rate] values."
    )


def _transformed(layers: list[tuple[float, float]], width: float) -> tuple[float, float, float]:
    """EI, EA and the neutral axis's depth, for (modulus, thickness) from the top down."""
    depth = axial = first_moment = second_moment = 0.0
    for modulus, thickness in layers:
        centre, stiffness = depth + thickness / 2, modulus * width * thickness
        axial += stiffness
        first_moment += stiffness * centre
        second_moment += stiffness * (centre**2 + thickness**2 / 12)
        depth += thickness
    return second_moment - first_moment**2 / axial, axial, first_moment / axial
