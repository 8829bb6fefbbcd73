"""E_eff(t, T), for a finite-element program that models the laminate as one solid section."""

import numpy as np
import pandas as pd

from analysis.errors import InputError
from analysis.specimen import Specimen

TIMES = np.outer(10.0 ** np.arange(10), [1, 3]).ravel()  # 1 s to 95 years
TEMPERATURES = (-20.0, -10.0, 0.0, 10.0, 20.0, 30.0, 40.0, 50.0, 60.0, 70.0, 80.0)


def stiffness_table(specimen: Specimen) -> pd.DataFrame:
    """One row for each temperature and time. It holds for this length and these supports only."""
    material = specimen.laminate.material
    others = [at for at in TEMPERATURES if material.shift and _allows(specimen, at)]
    temperatures = sorted({specimen.temperature, *others})
    temperature, time = (grid.ravel() for grid in np.meshgrid(temperatures, TIMES, indexing="ij"))
    points = zip(temperature.tolist(), time.tolist(), strict=True)
    return pd.DataFrame(
        {
            "temperature_C": temperature,
            "time_s": time,
            "shear_modulus_MPa": specimen.shear_modulus(time, temperature),
            "p_crit_N": specimen.critical_load(time, temperature),
            "effective_thickness_mm": specimen.effective_thickness(time, temperature),
            "effective_modulus_MPa": specimen.effective_modulus(time, temperature),
            "extrapolated": [bool(material.range_warnings(*point)) for point in points],
        }
    )


def _allows(specimen: Specimen, temperature: float) -> bool:
    try:
        specimen.laminate.material.require_valid_at(temperature)
    except InputError:
        return False
    return True
