"""A panel's load-deflection path, through buckling and beyond, at a given shear modulus.

    P (e + a) = P_crit a + membrane ((e + a)² − e²) (e + a)

For a square monolithic plate this is Amadio and Bedon's Eq. 54.
"""

import numpy as np

from analysis.arrays import Values
from analysis.plate.panel import Panel


def force_at(panel: Panel, deflection: Values, imperfection: float, shear_modulus: float) -> Values:
    """The force in N that adds `deflection` to a crest's bow. The two cannot both be zero."""
    critical = float(panel.mode.springs.load(shear_modulus))
    stretching = panel.mode.membrane * deflection * (deflection + 2 * imperfection)
    return critical * deflection / (deflection + imperfection) + stretching


def deflection_under(
    panel: Panel, force: float, imperfection: float, shear_modulus: float
) -> float:
    """What `force` adds to a crest's bow: the largest root of the cubic in e + a."""
    critical, membrane = float(panel.mode.springs.load(shear_modulus)), panel.mode.membrane
    linear = critical - force - membrane * imperfection**2
    roots = np.roots([membrane, 0.0, linear, -critical * imperfection])
    return float(roots.real.max()) - imperfection
