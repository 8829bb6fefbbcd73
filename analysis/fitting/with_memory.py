"""The fit of the model with memory.

It is made under several hypotheses: the interlayer's spectrum has the data sheet's shape or
another, and the laser drifts or not. Each counts by its evidence, so the intervals allow for what
the data cannot rule out, and are not widened by what they can.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr, softmax

from analysis.arrays import FloatArray
from analysis.fitting import balance as unknown
from analysis.fitting.adjustment import Adjustment, Prior, adjust
from analysis.fitting.balance import Balance
from analysis.fitting.calibration import prior_spreads
from analysis.fitting.cleaning import Mask
from analysis.fitting.error_model import ErrorModel
from analysis.fitting.estimate import Estimate, Spread
from analysis.fitting.readings import Readings
from analysis.fitting.record import Record
from analysis.specimen import Specimen

FEWEST_BLOCKS = 12

_SHAPE_SPREAD = 0.7  # of the logarithm of each Prony term's modulus and time
_DRIFT_SPREAD = 0.002 / 60  # mm/s
# Unknowns that may or may not be at work. An ideal test has none; in any other, each is likely.
_DOUBTS = (
    unknown.SHAPE,
    slice(unknown.DRIFT, unknown.DRIFT + 1),
    slice(unknown.FRICTION, unknown.LAG + 1),
)
_IDEAL, _LIKELY = 0.5, 0.6
_SURPRISE = 2.5  # standard deviations from the test file, beyond which it is no longer trusted
_DISTRUST = np.array([4.0, 3.0, 15.0])  # then the calibration's priors are so much wider
_LAG_SPREAD = 0.2  # s
_FRICTION_SPREAD = 0.03  # mm
_NUMERICAL = 1e-4  # the relative error that block means leave in any result


@dataclass(frozen=True, eq=False)
class MemoryFit:
    estimate: Estimate
    specimen: Specimen  # as the most probable hypothesis has it
    best: Adjustment
    interlayer: Spread | None  # its modulus at the time of the peak, over the test file's
    plies: Spread  # their thickness over the test file's
    friction: float  # the arm of the pins' moment in mm, if unloading shows one, or 0

    @property
    def bow(self) -> float:
        """Signed, with the eccentricity."""
        return float(self.best.unknowns[unknown.BOW])

    @property
    def blocks(self) -> Readings:
        return self.best.balance.blocks

    @property
    def loading(self) -> Mask:
        """The blocks of the fitted range that precede any unloading."""
        return (self.blocks.time >= self.estimate.time_range[0]) & ~self.best.balance.unloading

    @property
    def deflection(self) -> FloatArray:
        """At mid-span in each block, free of the laser's zero and drift."""
        return self.best.balance.deflection(self.best.unknowns[None], self.blocks.deflection)[:, 0]


def fit_with_memory(
    record: Record, loading: Readings, unloading: Readings, specimen: Specimen, since: float
) -> MemoryFit:
    """Deflections before the time `since` give the laser's zero and nothing else."""
    balance = Balance(specimen, loading.followed_by(unloading), record.start, len(loading))
    mixture = _fit_each_hypothesis(_fit_loosest(record, balance, since))
    age, friction = max(record.peak_age, 0.0), _friction(mixture)
    estimate = Estimate.from_bow(
        _bow(mixture, friction),
        specimen.mode.eccentric_bow,
        mixture.spread_of(lambda unknowns: balance.critical_loads(unknowns, age)),
        (max(float(loading.time[0]), since), float(balance.blocks.time[-1])),
    )
    interlayer = None
    if specimen.laminate.gaps:
        nominal = specimen.shear_modulus(age)
        interlayer = mixture.factor(lambda u: np.log(balance.shear_moduli(u, age) / nominal))
    return MemoryFit(
        estimate,
        balance.calibrated(mixture.best.unknowns),
        mixture.best,
        interlayer,
        plies=mixture.factor(lambda unknowns: unknowns[:, unknown.PLIES]),
        friction=friction,
    )


@dataclass(frozen=True, eq=False)
class _Mixture:
    """The fit under each hypothesis, and how probable the data make it."""

    fits: list[Adjustment]
    weights: FloatArray

    @property
    def best(self) -> Adjustment:
        return self.fits[int(self.weights.argmax())]

    def spread_of(self, quantity: Callable[[FloatArray], FloatArray]) -> Spread:
        """`quantity` takes unknowns [variant, unknown], and gives its value for each variant."""
        pairs = [(fit, quantity(fit.neighbours)) for fit in self.fits]
        means = np.array([values[0] for _, values in pairs])
        errors = np.hypot([fit.uncertainty(v) for fit, v in pairs], _NUMERICAL * means) + 1e-12
        span = (means - 9 * errors).min(), (means + 9 * errors).max()

        def below(value: float, share: float) -> float:
            return float(self.weights @ ndtr((value - means) / errors)) - share

        return Spread(*(float(brentq(below, *span, (share,))) for share in (0.025, 0.5, 0.975)))

    def factor(self, logarithm: Callable[[FloatArray], FloatArray]) -> Spread:
        return Spread(*map(math.exp, self.spread_of(logarithm)))


def _fit_each_hypothesis(loosest: Adjustment) -> _Mixture:
    fits, odds = [loosest], [(1 - _IDEAL) * _LIKELY ** len(_DOUBTS)]
    for unknowns in _DOUBTS:  # each fit so far is the start of one without this doubt
        for fit, before in list(zip(fits, odds, strict=True)):
            spread = fit.prior.spread.copy()
            spread[unknowns] = 0.0
            prior = Prior(fit.prior.centre, spread)
            fits.append(adjust(fit.balance, fit.errors, prior, fit.unknowns))
            odds.append(before * (1 - _LIKELY) / _LIKELY)
    odds[-1] += _IDEAL
    return _Mixture(fits, softmax(np.log(odds) + [fit.log_evidence for fit in fits]))


def _fit_loosest(record: Record, balance: Balance, since: float) -> Adjustment:
    """The fit in which everything is free. What it cannot explain defines the error model."""
    prior, start = _prior(balance), _first_guess(balance)
    errors = ErrorModel.first_guess(balance, record, since)
    fit = adjust(balance, errors, prior, start)
    off = np.abs([start, fit.unknowns])[:, unknown.CALIBRATION] / prior.spread[unknown.CALIBRATION]
    if off.max() > _SURPRISE:
        spread = prior.spread.copy()
        spread[unknown.CALIBRATION] *= _DISTRUST
        prior = Prior(prior.centre, spread)
        fit = adjust(balance, errors, prior, start)
    for _ in range(2):
        fit = adjust(balance, fit.learnt_errors(), prior, fit.unknowns)
    return fit


def _prior(balance: Balance) -> Prior:
    laser = balance.blocks.deflection
    centre, spread = np.zeros(balance.size), np.zeros(balance.size)
    centre[unknown.ZERO] = laser[0]
    spread[[unknown.BOW, unknown.ZERO]] = balance.specimen.length / 100 + np.ptp(laser)
    spread[unknown.DRIFT], spread[unknown.LAG] = _DRIFT_SPREAD, _LAG_SPREAD
    if balance.unloading.any() and not balance.specimen.carries_beyond_critical:
        spread[unknown.FRICTION] = _FRICTION_SPREAD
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
    weight = ratio * (np.maximum.accumulate(ratio) <= 0.7 * ratio.max())
    start[unknown.BOW] = weight @ (a * (1 - ratio)) / (weight @ ratio) if weight.any() else a[-1]
    return start


def _friction(mixture: _Mixture) -> float:
    """While the deflection grows, friction only looks like less bow. Unloading shows it."""
    bow = mixture.best.unknowns[unknown.BOW]
    arm = mixture.spread_of(lambda unknowns: np.sign(bow) * unknowns[:, unknown.FRICTION])
    # A log hardly resolves the corner at which unloading begins, which leaves this much in doubt.
    blur = 0.001 * float(np.ptp(mixture.best.balance.blocks.deflection))
    return arm.best if arm.low > blur and arm.best > 0.01 * abs(bow) else 0.0


def _bow(mixture: _Mixture, friction: float) -> Spread:
    """With the `friction` that is certain, in an interval that holds for any that is possible."""
    side = math.copysign(1.0, mixture.best.unknowns[unknown.BOW])
    seen = mixture.spread_of(lambda u: side * u[:, unknown.BOW])
    whole = mixture.spread_of(lambda u: side * (u[:, unknown.BOW] + u[:, unknown.FRICTION]))
    return Spread(seen.low, seen.best + friction, max(seen.high, whole.high + friction / 2))
