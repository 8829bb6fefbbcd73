"""Load and deflection of the elastic stages, with ends that slide or are held."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.fracture.beam import Beam
from analysis.fracture.response import Response
from analysis.fracture.stages import Capacity, GlassSection, high_rate_sections
from analysis.laminate import Laminate
from analysis.materials.interlayer import Interlayer

UNIFORM_LOAD_PSI = 168 / 17  # Galuppi and Royer-Carfagni's ψ L² for this beam

_POINTS = 41


def free_response(beam: Beam, capacity: Capacity) -> Response:
    deflection = 5 / 48 * capacity.curvature * beam.span**2
    return Response(np.array([0.0, deflection]), np.array([0.0, beam.load_for(capacity.moment)]))


def restrained_response(beam: Beam, section: GlassSection, terms: int = 1000) -> Response:
    """Up to where bending and stretching together break the glass. The paper takes one term."""
    from scipy.optimize import brentq

    series = _SineSeries(section, beam.span, terms)
    stretched_only = section.axial_stiffness * section.breaking_strain
    # The deflection goes with the root of the tension, so that is the variable to step.
    root = brentq(lambda x: series.state(x**2)[2] - section.breaking_strain, 0, stretched_only**0.5)
    load, deflection, _ = np.array([series.state(x**2) for x in np.linspace(0, root, _POINTS)]).T
    return Response(deflection, load, tension=root**2)


def deflection_with_shear(beam: Beam) -> float:
    """At the end of stage 1 at a high rate, by the enhanced effective thickness. Table 5."""
    interlayer = Interlayer.constant(beam.high_rate.shear_modulus)
    laminate = Laminate((beam.top, beam.gap, beam.bottom), beam.modulus, interlayer)
    psi = UNIFORM_LOAD_PSI / beam.span**2
    stiffness = float(laminate.springs(psi, beam.width).load(interlayer.long_term)) / psi
    moment = high_rate_sections(beam)[0].capacity.moment
    return free_response(beam, Capacity(moment, moment / stiffness)).last_deflection


@dataclass(frozen=True)
class _SineSeries:
    """The solution of Eq. 2, EI w'''' − N w'' = p, between supports that do not give."""

    section: GlassSection
    span: float
    terms: int

    def state(self, tension: float) -> tuple[float, float, float]:
        """The load that causes `tension`, with the deflection and the glass's strain it gives."""
        section, odd = self.section, 2 * np.arange(self.terms) + 1
        psi = (odd * math.pi / self.span) ** 2
        shape = 4 / (odd * math.pi) / (psi * (section.bending_stiffness * psi + tension))
        stretch = tension / section.axial_stiffness
        load = math.sqrt(4 * stretch / (psi @ shape**2))
        at_middle = load * shape * np.where(odd % 4 == 1, 1, -1)
        return load, at_middle.sum(), stretch + section.fibre * (psi @ at_middle)
