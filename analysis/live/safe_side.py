"""The band of the critical load, and the load on its safe side on which the guard acts."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from analysis.arrays import FloatArray
from analysis.live import unknowns as unknown
from analysis.live.inference import Fit, Inference
from analysis.specimen import Specimen

# The chance that the true load ratio is over its limit at the stop, and that it is over it by the
# margin, or over 1. While the band is wide, the second decides.
PAST_THE_LIMIT, LATE, _MARGIN = 0.2, 0.004, 0.05
# Knowing little is no reason for more caution than knowing nothing: the guard goes on to the
# weakest specimen's load, unless the chance of a still weaker one is as high as this.
_WEAKER_STILL = 0.1
_LEAST_UNSEEN = 0.5  # of the weakest: slow seating must not pass for a much weaker specimen
_WEAKEST_IS_DOWN = 1.5  # standard deviations, for a specimen of which nothing is known
_BAND = (0.5, 0.025, 0.975)
_GRID = np.sinh(np.linspace(-4.0, 4.0, 49))  # in standard deviations


class Band(NamedTuple):
    """Critical loads in N, each over the same ages."""

    loads: FloatArray  # [best, low, high], at 95 %
    safe: FloatArray
    margin: float  # the safe load over the best, once the band is narrow
    on_weakest: bool  # the safe load is the weakest specimen's
    locked: bool  # it is mostly the chance of locked hinges that holds the safe load down


class SafeSide:
    def __init__(self, inference: Inference, limit: float | None) -> None:
        self._inference, self._specimen = inference, inference.family.nominal
        self._weakest = unknown.weakest(self._specimen)
        limit = min(limit or 1.0, 1.0)
        self._late_over_limit = min(limit + _MARGIN, 1.0) / limit

    def band(self, fit: Fit, age: float, ages: FloatArray) -> Band:
        """The quantiles are those at `age`, carried to `ages` in standard deviations."""
        locked, every = self._inference.locked, np.append(age, ages)
        fitted, unlearnt = fit.log_critical_loads(every), self._prior(every)
        levels = np.sort(np.concatenate([m[0] + s[0] * _GRID for m, s in (fitted, unlearnt)]))
        if_locked = locked * ndtr((levels - unlearnt[0][0]) / unlearnt[1][0])
        chances = (1 - locked) * fit.posterior.chance_below(levels) + if_locked
        wanted = np.log([*_BAND, PAST_THE_LIMIT, LATE, _WEAKER_STILL])
        quantiles = np.interp(wanted, np.log(np.maximum.accumulate(chances) + 1e-300), levels)
        centre, spread = unlearnt if locked > 0.5 else fitted
        curves = np.exp(centre + np.outer((quantiles - centre[0]) / spread[0], spread))
        curves *= self._lower_mode(every)
        past_the_limit, late, weaker_still = curves[len(_BAND) :]
        weakest = self._weakest.critical_load(every)
        learnt = np.minimum(past_the_limit, late * self._late_over_limit)
        safe = np.maximum(learnt, np.minimum(weakest, weaker_still))
        if not self._inference.has_bowed:
            safe = np.maximum(safe, _LEAST_UNSEEN * weakest)
        by_locking = np.interp(math.log(late[0]), levels, if_locked) > LATE / 2
        return Band(
            loads=curves[: len(_BAND), 1:],
            safe=safe[1:],
            margin=float(past_the_limit[0] / curves[0, 0]),
            on_weakest=bool(safe[0] == weakest[0]),
            locked=bool(by_locking or locked > 0.1),
        )

    def _prior(self, ages: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The mean and standard deviation of log P_crit before the test."""
        nominal, weakest = (_followed_load(s, ages) for s in (self._specimen, self._weakest))
        return np.log(nominal), np.log(nominal / weakest) / _WEAKEST_IS_DOWN

    def _lower_mode(self, ages: FloatArray) -> FloatArray:
        """Under 1 where a panel's critical load is that of another mode than the one followed."""
        return self._specimen.critical_load(ages) / _followed_load(self._specimen, ages)


def _followed_load(specimen: Specimen, ages: FloatArray) -> FloatArray:
    return np.asarray(specimen.mode.springs.load(specimen.shear_modulus(ages)))
