"""How far a specimen may differ from its test file: a mixture of Gaussians on the unknowns."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analysis.arrays import FloatArray
from analysis.live import unknowns as unknown
from analysis.measurement.calibration import prior_spreads
from analysis.specimen import Specimen

_UNKNOWN_CREEP = 1.5  # the spread of each decade, if the file gives one constant modulus


class _Case(NamedTuple):
    chance: float
    bow: float  # its standard deviation, as a share of the length
    calibration: tuple[float, float, float]  # multiples of `prior_spreads`
    terms: float  # the spread of each decade's log modulus
    tilt: float  # and of the spectrum's slope, for each decade


_CASES = (
    _Case(0.38, 1 / 1500, (0.85, 0.8, 0.7), 0.02, 0.005),  # the data sheet's, scaled and shifted
    _Case(0.4, 1 / 1500, (0.85, 0.8, 0.7), 0.38, 0.06),  # another batch, with a spectrum of its own
    _Case(0.198, 1 / 500, (2.2, 1.0, 2.0), 0.38, 0.11),  # another maker, or an undeclared mounting
    _Case(0.02, 1 / 1500, (0.85, 3.0, 0.7), 0.02, 0.005),  # a temperature that nobody measured
    _Case(0.002, 1 / 300, (3.0, 3.0, 10.0), 0.57, 0.165),  # a wrong length, ply or support
)
LOOSEST = len(_CASES) - 1


@dataclass(frozen=True, eq=False)
class Priors:
    """All are centred on zero. Arrays are indexed by case first."""

    covariances: FloatArray
    precisions: FloatArray
    log_odds: FloatArray  # with each Gaussian's normalising constant

    @classmethod
    def about(cls, specimen: Specimen) -> "Priors":
        covariances = np.array([_covariance(specimen, case) for case in _CASES])
        log_chances = np.log([case.chance for case in _CASES])
        log_odds = log_chances - np.linalg.slogdet(covariances)[1] / 2
        return cls(covariances, np.linalg.inv(covariances), log_odds)


def _covariance(specimen: Specimen, case: _Case) -> FloatArray:
    spreads = np.zeros(unknown.COUNT)
    spreads[unknown.BOW] = case.bow * specimen.length
    spreads[unknown.CALIBRATION] = prior_spreads(specimen) * case.calibration
    spreads[unknown.SHAPE] = case.terms
    if not specimen.laminate.material.moduli:
        spreads[unknown.SHAPE][:-1] = _UNKNOWN_CREEP
    tilt = np.zeros(unknown.COUNT)
    decades = np.append(unknown.DECADES, unknown.DECADES[-1])
    tilt[unknown.SHAPE] = case.tilt * (decades - 2)
    return np.diag(spreads**2) + np.outer(tilt, tilt)
