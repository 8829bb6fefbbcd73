"""The design strength of glass, by the formula that EN 16612 is reported to give."""

from analysis.materials.glass import CHARACTERISTIC_STRENGTH

EDGE_FACTORS = {"polished": 1.0, "seamed": 0.9, "as-cut": 0.8}
ANNEALED_SAFETY, PRESTRESS_SAFETY = 1.8, 1.2


def duration_factor(duration: float) -> float:
    """k_mod: flaws grow under a lasting stress, so glass is weaker the longer it is loaded."""
    hours = max(duration, 1.0) / 3600
    return min(max(0.663 * float(hours ** (-1 / 16)), 0.25), 1.0)


def design_strength(characteristic: float, duration: float, edges: str) -> float:
    """In MPa, for float glass. The prestress, which is the excess over annealed, does not fade."""
    annealed = CHARACTERISTIC_STRENGTH["annealed"]
    inherent = EDGE_FACTORS[edges] * duration_factor(duration) * annealed / ANNEALED_SAFETY
    return inherent + (characteristic - annealed) / PRESTRESS_SAFETY
