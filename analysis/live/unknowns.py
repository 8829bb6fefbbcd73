"""What the estimator does not know of a specimen and its laser, as one vector.

The bow and the calibration are always in doubt. The rest may or may not be at work, and each
combination of them is a hypothesis with a Gaussian prior of its own.
"""

import math
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import FloatArray
from analysis.fitting.calibration import Calibration, prior_spreads, shift_per_degree
from analysis.specimen import Specimen

_DECADES = np.arange(0.0, 7.0)  # log10 of the relaxation times in s at which the shape is free

BOW = 0  # signed, at mid-span, with the eccentricity
CALIBRATION = slice(1, 4)  # the logarithms of a `Calibration`
PLIES = 3
SHAPE = slice(4, 5 + len(_DECADES))  # log factors on each decade's modulus and the long-term one
# Of the laser: in mm, mm/s, mm at the reference load, and s behind the force.
ZERO, DRIFT, LEAN, LAG = range(SHAPE.stop, SHAPE.stop + 4)
COUNT = LAG + 1

SOFTEST, WARMEST, THINNEST = 0.5, 3.0, 0.98  # on the interlayer, °C more, on the plies

_BOW_SPREAD = 1 / 300  # of the length
_ZERO_SPREAD = 10.0  # mm
_DRIFT_SPREAD = 0.001 / 60  # mm/s
_LEAN_SPREAD = 0.005  # mm: the mount flexes, and eccentricity adds higher modes
_LAG_SPREAD = 0.05  # s
_TERM_SPREAD, _TILT_SPREAD = 0.35, 0.12  # of each decade alone, and of the slope for each decade
_ABSENT = 1e-4  # the share of its spread that an unknown keeps when it is not at work

# What may be so, with its chance before the data, loosest first. All but the first scale a spread.
_RESHAPED = {True: 0.3, False: 0.7}
_DRIFTS = {True: 0.6, False: 0.15}  # a test that is less than ideal in one way often is in another
_LEANS = ((1.0, 0.02), (_ABSENT, 0.98))
_TEST_FILES = (
    ((3.0, 3.0, 10.0), 0.001),  # wrong: another length or material
    ((1.0, 1.0, 1.0), 0.85),  # a data sheet and nominal sizes
    ((0.15, 0.15, 0.15), 0.149),  # measured on this batch
)


@dataclass(frozen=True, eq=False)
class Hypotheses:
    """A family of priors centred on zero, with the data sheet's spectrum or with a free one."""

    precisions: FloatArray  # [hypothesis, unknown, unknown]; the first is the loosest
    log_odds: FloatArray  # with the normalising constant of each prior
    scales: FloatArray  # a typical size of each unknown
    mechanical: int  # so many unknowns, the first, act through the model

    @classmethod
    def about(cls, specimen: Specimen, reshaped: bool) -> "Hypotheses":
        drifts = (1.0, _DRIFTS[reshaped]), (_ABSENT, 1 - _DRIFTS[reshaped])
        cases = list(product(drifts, _LEANS, _TEST_FILES))
        covariances = np.array([_covariance(specimen, a, b, c) for (a, _), (b, _), (c, _) in cases])
        chances = _RESHAPED[reshaped] * np.array(
            [math.prod(chance for _, chance in case) for case in cases]
        )
        return cls(
            precisions=np.linalg.inv(covariances),
            log_odds=np.log(chances) - np.linalg.slogdet(covariances)[1] / 2,
            scales=np.sqrt(covariances[0].diagonal()),
            mechanical=SHAPE.stop if reshaped else SHAPE.start,
        )


def _covariance(specimen: Specimen, drift: float, lean: float, test_file: ArrayLike) -> FloatArray:
    spreads = np.zeros(COUNT)
    spreads[BOW], spreads[ZERO] = _BOW_SPREAD * specimen.length, _ZERO_SPREAD
    spreads[CALIBRATION] = prior_spreads(specimen) * np.asarray(test_file)
    spreads[DRIFT], spreads[LEAN] = _DRIFT_SPREAD * drift, _LEAN_SPREAD * lean
    spreads[LAG] = _LAG_SPREAD
    covariance = np.diag(spreads**2)
    tilt = _TILT_SPREAD * (np.append(_DECADES, _DECADES[-1]) - 2)
    covariance[SHAPE, SHAPE] = _TERM_SPREAD**2 * np.eye(len(tilt)) + np.outer(tilt, tilt)
    return covariance


def variant_of(specimen: Specimen, unknowns: FloatArray) -> Specimen:
    """The specimen that `unknowns` describe."""
    shape = unknowns[SHAPE]
    if (material := specimen.laminate.interlayer) is not None and shape.any():
        decades = np.log10(np.array(material.times) * material.shift_factor(specimen.temperature))
        moduli = np.array(material.moduli) * np.exp(np.interp(decades, _DECADES, shape[:-1]))
        long_term = material.long_term * float(np.exp(shape[-1]))
        material = replace(material, moduli=tuple(moduli.tolist()), long_term=long_term)
        specimen = replace(specimen, laminate=replace(specimen.laminate, interlayer=material))
    return Calibration.from_logarithms(unknowns[CALIBRATION]).apply(specimen)


def creeping(specimen: Specimen) -> Specimen:
    """A real interlayer creeps, also where the test file gives it one modulus for the whole test.

    This one has that modulus after 100 s, and halves it in each decade of time, as PVB does.
    """
    material = specimen.laminate.interlayer
    if material is None or material.moduli:
        return specimen
    moduli = 0.5**_DECADES
    shape = replace(
        material, long_term=moduli[-1], moduli=tuple(moduli), times=tuple(10**_DECADES), shift=None
    )
    scaled = shape.scaled(material.long_term / float(shape.shear_modulus(100.0, 20.0)))
    return replace(specimen, laminate=replace(specimen.laminate, interlayer=scaled))


def weakest(specimen: Specimen) -> Specimen:
    """The weakest that a specimen of this test file is to be expected to be."""
    warmer = math.exp(-WARMEST * shift_per_degree(specimen))
    return Calibration(SOFTEST, warmer, THINNEST).apply(specimen)
