"""Stage 4: two rigid halves on a plastic hinge, until the interlayer tears."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import FloatArray
from analysis.fracture.beam import Beam
from analysis.fracture.materials import Bond
from analysis.fracture.response import Response
from analysis.fracture.stages import crushed_depth, plastic_hinge


def load_gain(beam: Beam, deflection: ArrayLike) -> FloatArray:
    """p / p_c between held ends, Eq. 4: (M + N W) / M4, with N and M from Eqs. A4 and A5."""
    sag, crushed = np.asarray(deflection, dtype=float), crushed_depth(beam)
    depth = np.clip((beam.top - sag) / 2, 0.0, crushed)  # of the glass that is still in contact
    moment = depth * (beam.top / 2 - depth / 3) + crushed * (beam.top + beam.gap) / 2
    arm = (moment + (crushed - depth) * sag) / crushed
    return np.asarray(arm * beam.yield_force * beam.width / plastic_hinge(beam).moment)


def slack(beam: Beam) -> float:
    """The deflection up to which held ends take no tension, and change nothing."""
    return beam.top - 2 * crushed_depth(beam)


def free_collapse(beam: Beam) -> Response:
    """The load stays at p_c while the hinge opens."""
    end = _tearing(beam, lambda sag: _free_strain(beam, sag))
    return Response(np.array([0.0, end]), np.full(2, beam.load_for(plastic_hinge(beam).moment)))


def restrained_collapse(beam: Beam) -> Response:
    free = free_collapse(beam)
    if free.last_deflection <= slack(beam):
        return free
    end = _tearing(beam, lambda sag: _restrained_strain(beam, sag))
    bends = np.linspace(slack(beam), beam.top, 11)
    deflection = np.array([0.0, *bends[bends < end], end])
    share = min((end - slack(beam)) / (beam.top - slack(beam)), 1.0)
    tension = share * beam.yield_force * beam.width
    return Response(deflection, free.last_load * load_gain(beam, deflection), tension)


def loose_length(beam: Beam, opening: float) -> float:
    """L_h at one crack. It cannot reach past the next crack."""
    if isinstance(beam.delamination, Bond):
        return min(beam.delamination.delamination(beam.yield_force, opening), beam.fragment)
    return beam.delamination


def restrained_opening(beam: Beam, sag: float) -> float:
    """ΔL of Eq. 7: that of the hinge, and beyond `top` that of the whole string."""
    if sag <= beam.top:
        return 4 * sag / beam.span * (beam.gap + beam.top / 2)
    return 2 * sag**2 / beam.span


def _free_strain(beam: Beam, sag: float) -> float:
    """The hinge turns by 4 W / L about the neutral axis: Eq. A6 with y4 in place of y'4."""
    opening = 4 * sag / beam.span * (beam.top + beam.gap - crushed_depth(beam))
    return opening / loose_length(beam, opening)


def _restrained_strain(beam: Beam, sag: float) -> float:
    """Eq. 5. One hinge opens until the fragments part; then every crack takes its share."""
    hinge = restrained_opening(beam, min(sag, beam.top))
    strain = hinge / loose_length(beam, hinge)
    if sag <= beam.top:
        return strain
    cracks = beam.span / beam.fragment - 1
    stretch = 2 * (sag**2 - beam.top**2) / beam.span
    return strain + stretch / (cracks * loose_length(beam, restrained_opening(beam, sag)))


def _tearing(beam: Beam, strain_at: Callable[[float], float]) -> float:
    """The deflection at the failure strain, or zero if the bond is too good to let go at all."""
    from scipy.optimize import brentq

    def excess(sag: float) -> float:
        return strain_at(sag) - beam.high_rate.failure_strain

    least, most = 1e-9 * beam.span, 1e6 * beam.span
    return 0.0 if excess(least) >= 0 else float(brentq(excess, least, most, maxiter=200))
