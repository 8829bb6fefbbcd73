"""A prismatic column of any number of plies."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.column.supports import FIXED_PINNED, PINNED_PINNED, Supports
from analysis.response.mode import Mode, ply_stress_terms
from analysis.specimen import Specimen


@dataclass(frozen=True, kw_only=True)
class Column(Specimen):
    supports: Supports = PINNED_PINNED
    eccentricity: float = 0.0  # of the load at each hinge, mm
    laser_position: float | None = None  # mm from the end named first; None is mid-span

    @property
    def psi(self) -> float:
        """ψ = (π / βL)², Eq. 29."""
        return (math.pi / (self.supports.buckling_ratio * self.length)) ** 2

    @cached_property
    def mode(self) -> Mode:
        area = self.width * sum(self.laminate.plies)
        springs = self.laminate.springs(self.psi, self.width)
        x = np.linspace(0.0, self.length, 4001)
        shape = self.supports.shape(x / self.length)
        shape /= shape[len(x) // 2]
        slope = np.gradient(shape, x, edge_order=2)
        curvature = float(np.abs(np.diff(shape, 2)).max()) / x[1] ** 2
        slope_energy = float(np.trapezoid(slope**2, x))
        end_rotation = sum(abs(np.interp(h * self.length, x, slope)) for h in self.supports.hinges)
        laser = self.length / 2 if self.laser_position is None else self.laser_position
        return Mode(
            springs=springs,
            area=area,
            axial_compliance=self.length / (self.laminate.modulus * area),
            shortening=slope_energy / 2,
            stress_terms=ply_stress_terms(self.laminate, springs, self.width, self.psi, curvature),
            gauge=float(np.interp(laser, x, shape)),
            # The end moments do the same work on the mode as this much bow: 4/π for two pins.
            eccentric_bow=float(self.eccentricity * end_rotation / slope_energy),
        )

    def model_warnings(self) -> list[str]:
        if self.supports is FIXED_PINNED and self.laminate.gaps:
            return [
                "With fixed-pinned ends the closed form is on the unsafe side by a few percent, "
                "because this mode is not a sine."
            ]
        return []
