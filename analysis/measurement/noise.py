"""Noise that wanders, which averaging does not remove."""

import numpy as np

from analysis.arrays import FloatArray

LASER_WANDER_TIME, FORCE_WANDER_TIME = 30.0, 60.0  # s
WANDER_PER_NOISE, ROW_RATE = 0.6, 10.0  # the usual wander, over the noise of a row at so many Hz


def wander(time: FloatArray, duration: FloatArray, correlation_time: float) -> FloatArray:
    """The covariance of the block means of an Ornstein-Uhlenbeck process of unit variance.

    With d = duration / 2τ, two separate blocks have exp(−gap / τ) Π (1 − exp(−2d)) / 2d.
    """
    length = np.maximum(duration / correlation_time, 1e-4)
    kept = -np.expm1(-length) / length
    apart = np.abs(np.subtract.outer(time, time)) / correlation_time
    covariance = np.exp(np.minimum(np.add.outer(length, length) / 2 - apart, 0.0))
    covariance *= np.outer(kept, kept)
    np.fill_diagonal(covariance, 2 * (1 - kept) / length)
    return np.asarray(covariance)


def steadied(errors: FloatArray, duration: FloatArray) -> FloatArray:
    """The blocks' standard errors, none under the usual: a few rows may look quiet by chance."""
    return np.asarray(np.fmax(errors, _density(errors, duration) / np.sqrt(duration)))


def usual_wander(errors: FloatArray, duration: FloatArray) -> float:
    """The standard deviation to be expected of a sensor whose blocks have these errors."""
    return float(WANDER_PER_NOISE * _density(errors, duration) * np.sqrt(ROW_RATE))


def _density(errors: FloatArray, duration: FloatArray) -> float:
    """The usual error of a mean over one second."""
    return float(np.sort(errors * np.sqrt(duration))[len(errors) // 2])
