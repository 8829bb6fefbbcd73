"""A laminate between two pins, bent by a bow, an eccentric force or a transverse load.

Each sine wave of the bending moment meets the laminate's springs on its own, and an axial force N
amplifies it by 1 / (1 − N / P_crit) of that wave. The sum is the exact solution of Newmark's
equations, for any number of plies, with the plies free to slide at the ends.
"""

import math
from dataclasses import dataclass

import numpy as np

from analysis.arrays import FloatArray
from analysis.column.column import Column
from analysis.laminate import Laminate

_ODD = np.arange(1.0, 20_000.0, 2.0)  # the slowest series, in 1/n, is then right to 4 parts in 10⁵
_SIGN_AT_MID_SPAN = np.sin(_ODD * math.pi / 2)


@dataclass(frozen=True, eq=False)
class Waves:
    """A first-order bending moment, as the value in N·mm that each sine wave has at mid-span."""

    psi: FloatArray
    moments: FloatArray

    @classmethod
    def on_span(
        cls,
        length: float,
        *,
        sine_moment: float = 0.0,
        end_moment: float = 0.0,
        line_load: float = 0.0,
        point_load: float = 0.0,
    ) -> "Waves":
        """All act to the same side. `line_load` is uniform, and `point_load` is at mid-span."""
        psi = (_ODD * math.pi / length) ** 2
        uniform = _SIGN_AT_MID_SPAN * 4 / (_ODD * math.pi)
        moments = uniform * end_moment + (uniform * line_load + 2 * point_load / length) / psi
        moments[0] += sine_moment
        return cls(psi, moments)


@dataclass(frozen=True, eq=False)
class Bending:
    """At mid-span."""

    deflection: float  # from the unloaded shape
    stresses: FloatArray  # the largest tension in each ply, to whichever side the laminate bends


def bend(
    laminate: Laminate, width: float, shear_modulus: float, waves: Waves, force: float = 0.0
) -> Bending:
    """`force` is axial, and must be below the critical load."""
    unit = laminate.springs(1.0, width)  # the plies' springs grow with ψ; the interlayer's do not
    couples, sliding = np.outer(waves.psi, unit.couples), shear_modulus * unit.shear
    branches = couples * sliding / (couples + sliding)
    deflections = waves.moments / (waves.psi * unit.layered + branches.sum(axis=1) - force)
    plies = np.array(laminate.plies)
    stretching = np.abs(unit.ply_forces @ (deflections @ branches)) / (width * plies)
    bending = laminate.modulus * (waves.psi @ deflections) * plies / 2
    return Bending(float(deflections.sum()), stretching + bending - force / (width * plies.sum()))


def second_order(
    column: Column,
    time: float,
    force: float,
    bow: float,
    line_load: float = 0.0,
    point_load: float = 0.0,
) -> Bending | None:
    """The quasi-elastic state of a pinned column of the buckling length. None once it buckles."""
    if force >= column.critical_load(time):
        return None
    waves = Waves.on_span(
        column.buckling_length,
        sine_moment=force * bow,
        end_moment=force * column.eccentricity if column.mode.eccentric_bow else 0.0,
        line_load=line_load,
        point_load=point_load,
    )
    return bend(column.laminate, column.width, float(column.shear_modulus(time)), waves, force)
