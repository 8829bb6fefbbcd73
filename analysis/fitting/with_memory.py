"""The fit of the model with memory.

It is made under several hypotheses: the interlayer's spectrum has the data sheet's shape or
another, and the laser drifts or not. Each counts by its evidence, so the intervals allow for what
the data cannot rule out, and are not widened by what they can.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr, softmax

from analysis.arrays import FloatArray
from analysis.fitting import balance as unknown
from analysis.fitting.adjustment import Adjustment, Prior, adjust
from analysis.fitting.balance import Balance
from analysis.fitting.calibration import prior_spreads
from analysis.fitting.error_model import ErrorModel
from analysis.fitting.estimate import Estimate, Interval
from analysis.fitting.readings import Readings
from analysis.fitting.record import Record
from analysis.specimen import Specimen

FEWEST_BLOCKS = 12

_SHAPE_SPREAD = 0.7  # of the logarithm of each Prony term's modulus and time
_DRIFT_SPREAD = 0.002 / 60  # mm/s
_OTHER_SHAPE, _DRIFTING = 0.2, 0.2  # the probability of each before the data are seen
_SURPRISE = 2.5  # standard deviations from the test file, beyond which it is no longer trusted
_DISTRUST = np.array([4.0, 3.0, 15.0])  # then the calibration's priors are so much wider
_LAG_SPREAD = 0.3  # s


@dataclass(frozen=True, eq=False)
class MemoryFit:
    estimate: Estimate
    specimen: Specimen  # as the most probable hypothesis has it
    best: Adjustment
    friction: float  # the arm of the pins' moment in mm, if unloading shows one, or 0

    @property
    def bow(self) -> float:
        """Signed, with the eccentricity."""
        return float(self.best.unknowns[unknown.BOW])

    @property
    def blocks(self) -> Readings:
        return self.best.balance.blocks

    @property
    def deflection(self) -> FloatArray:
        """At mid-span in each block, free of the laser's zero and drift."""
        return self.best.balance.deflection(self.best.unknowns[None], self.blocks.deflection)[:, 0]


def fit_with_memory(
    record: Record, blocks: Readings, unloading: Readings, specimen: Specimen, since: float
) -> MemoryFit:
    """Deflections before the time `since` give the laser's zero and nothing else."""
    balance = Balance(specimen, blocks, record.start)
    loosest = _fit_loosest(record, balance, since)
    fits, odds = [], []
    for other_shape, drifting in product((True, False), repeat=2):
        spread = loosest.prior.spread.copy()
        spread[unknown.SHAPE] *= other_shape
        spread[unknown.DRIFT] *= drifting
        prior = Prior(loosest.prior.centre, spread)
        fits.append(adjust(balance, loosest.errors, prior, loosest.unknowns))
        odds.append(
            (_OTHER_SHAPE if other_shape else 1 - _OTHER_SHAPE)
            * (_DRIFTING if drifting else 1 - _DRIFTING)
        )
    weights = softmax(np.log(odds) + [fit.log_evidence for fit in fits])
    age = max(record.peak_age, 0.0)
    estimate = Estimate.from_bow(
        _averaged(fits, weights, [fit.neighbours[:, unknown.BOW] for fit in fits]),
        specimen.mode.eccentric_bow,
        _averaged(fits, weights, [balance.critical_loads(fit.neighbours, age) for fit in fits]),
        _time_range(blocks, since),
    )
    best = fits[int(weights.argmax())]
    friction = _friction(record, fits[0], unloading, since)
    return MemoryFit(estimate, balance.calibrated(best.unknowns), best, friction)


def _time_range(blocks: Readings, since: float) -> Interval:
    return max(float(blocks.time[0]), since), float(blocks.time[-1])


def _fit_loosest(record: Record, balance: Balance, since: float) -> Adjustment:
    """The fit in which everything is free. What it cannot explain defines the error model."""
    prior, start = _prior(balance), _first_guess(balance)
    errors = ErrorModel.first_guess(balance.blocks, record, since)
    trusted = True
    for _ in range(3):
        off = np.abs(start - prior.centre)[unknown.CALIBRATION] / prior.spread[unknown.CALIBRATION]
        if trusted and off.max() > _SURPRISE:
            trusted, spread = False, prior.spread.copy()
            spread[unknown.CALIBRATION] *= _DISTRUST
            prior = Prior(prior.centre, spread)
        fit = adjust(balance, errors, prior, start)
        start, errors = fit.unknowns, fit.learnt_errors()
    return Adjustment(balance, errors, prior, fit.position)


def _prior(balance: Balance) -> Prior:
    laser = balance.blocks.deflection
    centre, spread = np.zeros(balance.size), np.zeros(balance.size)
    centre[unknown.ZERO] = laser[0]
    spread[[unknown.BOW, unknown.ZERO]] = balance.specimen.length / 100 + np.ptp(laser)
    spread[unknown.DRIFT] = _DRIFT_SPREAD
    spread[unknown.CALIBRATION] = prior_spreads(balance.specimen)
    spread[unknown.SHAPE] = _SHAPE_SPREAD
    return Prior(centre, spread)


def _first_guess(balance: Balance) -> FloatArray:
    """The test file's specimen with the bow that suits it, and thicker if it could not stand."""
    blocks, specimen = balance.blocks, balance.specimen
    start = np.zeros(balance.size)
    start[unknown.ZERO] = blocks.deflection[0]
    a = balance.deflection(start[None], blocks.deflection)[:, 0]
    bending = blocks.force - specimen.mode.membrane * a**2
    ratio = bending / specimen.critical_load(np.maximum(blocks.age, 0.0))
    if ratio.max() > 1.6:
        start[unknown.PLIES] = math.log(ratio.max()) / 3
    ratio = np.clip(ratio / max(ratio.max() / 0.9, 1.0), 0.0, None)
    weight = ratio * (ratio <= 0.7 * ratio.max())
    start[unknown.BOW] = weight @ (a * (1 - ratio)) / (weight @ ratio) if weight.any() else a[-1]
    return start


def _averaged(
    fits: Sequence[Adjustment], weights: FloatArray, at_neighbours: Sequence[FloatArray]
) -> tuple[float, float, float]:
    """The 2.5, 50 and 97.5 % points of a quantity over all hypotheses."""
    means = np.array([values[0] for values in at_neighbours])
    errors = np.array([f.uncertainty(v) for f, v in zip(fits, at_neighbours, strict=True)]) + 1e-12
    span = (means - 9 * errors).min(), (means + 9 * errors).max()

    def point(share: float) -> float:
        return float(brentq(lambda x: weights @ ndtr((x - means) / errors) - share, *span))

    return point(0.025), point(0.5), point(0.975)


def _friction(record: Record, loading: Adjustment, unloading: Readings, since: float) -> float:
    """While the deflection grows, friction only looks like less bow. Unloading shows it."""
    if len(unloading) < 5:
        return 0.0
    balance = loading.balance.continued(unloading)
    bow, spread = loading.unknowns[unknown.BOW], loading.prior.spread.copy()
    spread[[unknown.FRICTION, unknown.LAG]] = abs(bow) + 0.01, _LAG_SPREAD
    errors = ErrorModel.first_guess(balance.blocks, record, since).with_variances_of(loading.errors)
    prior = Prior(loading.prior.centre, spread)
    fit = adjust(balance, errors, prior, loading.unknowns)
    fit = adjust(balance, fit.learnt_errors(), prior, fit.unknowns)
    arm = float(fit.unknowns[unknown.FRICTION] * np.sign(bow))
    error = fit.uncertainty(fit.neighbours[:, unknown.FRICTION])
    return arm if arm > max(4 * error, 0.02 * abs(bow)) else 0.0
