"""Amadio and Bedon's formulas for a panel of two plies in uniaxial compression."""

import math
from dataclasses import replace

from analysis.errors import InputError
from analysis.plate.panel import Panel
from analysis.plate.plate import Plate

# The equivalent thickness is calibrated on one half-wave, no shorter than the panel is wide.
CALIBRATED_ASPECTS = (1.0, math.sqrt(2))


def zenkert_load(plate: Plate, half_waves: int, shear_modulus: float) -> float:
    """The sandwich plate's N_crit in N/mm, Eq. 36. It equals López-Aenlle's Eq. 53."""
    faces, steiner, arm, gap = _section(plate)
    modulus, wave = plate.plane_strain.modulus, half_waves * plate.width / plate.length
    layered, coupled = modulus * faces / 12, modulus * steiner
    sliding = shear_modulus * arm**2 / gap * plate.width**2 / (math.pi**2 * coupled)
    rigidity = (layered * (wave**2 + 1) + (layered + coupled) * sliding) / (wave**2 + 1 + sliding)
    return (wave + 1 / wave) ** 2 * math.pi**2 * rigidity / plate.width**2


def equivalent_thickness(plate: Plate, shear_modulus: float) -> float:
    """t_eq,w in mm, Eqs. 44 to 51."""
    faces, steiner, arm, gap = _section(plate)
    beta = 1.09 * (1 + (plate.width / plate.length) ** 2)
    span = min(plate.length, plate.width)
    slack = 9.6 * beta * plate.laminate.modulus * steiner * gap / (arm * span) ** 2
    return math.cbrt(faces + 12 * steiner * shear_modulus / (shear_modulus + slack))


def equivalent_panel(panel: Panel, shear_modulus: float) -> Panel:
    """The monolithic panel that stands for the laminate in Eqs. 52 and 54, in its own mode."""
    layers = (equivalent_thickness(panel.plate, shear_modulus),)
    laminate = replace(panel.laminate, layers=layers, interlayer=None)
    return replace(panel, laminate=laminate, half_waves=0, laser_position=None)


def _section(plate: Plate) -> tuple[float, float, float, float]:
    """Σ t³, Steiner's term J_s, the distance t_s between the plies' centres, and the interlayer."""
    if len(plate.laminate.plies) != 2:
        raise InputError("Zenkert's load and the equivalent thickness hold for two plies only.")
    first, gap, second = plate.laminate.layers
    arm = gap + (first + second) / 2
    return first**3 + second**3, arm**2 * first * second / (first + second), arm, gap
