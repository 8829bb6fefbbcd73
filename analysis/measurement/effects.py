"""What a rig adds to each sensor's reading, beside noise, as Gaussian processes.

A reading is the specimen's response plus the sum of the effects. Sizes that `Mounting` does not
declare are standard deviations over the rigs that labs use: unknown, not zero.
"""

from typing import NamedTuple

import numpy as np

from analysis.arrays import FloatArray
from analysis.measurement.friction import friction_arm
from analysis.measurement.loading import Loading
from analysis.mounting import Mounting

USUAL_BOW = 0.25  # mm, for the size of the higher waves while the bow is not known
LEFT_BY_GAUGES = (1.0, 0.7, 0.02)  # of sway and seating, with none, one and both supports measured

_ZERO = 3.0  # mm: a sensor that was not tared
_DRIFT = 0.001 / 60  # mm/s: a laser that is warming up
_SWAY, _SEATING = 0.05, 0.1  # mm at the reference force, and mm
_DECLARED_ERROR = 0.05  # of a declared value: another specimen sits a little differently
_SWAY_BEND = 0.03  # of the sway: a frame is not quite linear

# Seating is a sum of smooth steps and of a random walk in the force that dies away, so it may have
# any shape. Sizes are shares of the whole, and forces are shares of the reference.
_STEP_SIZES, _STEP_FORCES = np.array([0.5, 0.6, 0.5, 0.2]), np.array([0.02, 0.05, 0.1, 0.2])
_WALK_SIZE, _WALK_FADES = 0.3, 0.1
_SEATING_RETURNS = 0.5  # the size of a part that goes back on unloading

# A third wave of half the bow is amplified by about a seventh at the first critical load.
_THIRD_WAVE, _THIRD_LOAD, _ECCENTRICITY = 0.05, 6.0, 0.1  # the last in mm
_LEFT_IF_IDEAL = 0.1  # of that wave, in a mounting that is declared ideal
_THIRD_WAVE_CURVATURE = 9.0  # strain gauges see it so many times larger
_STICK_SLIP = 0.02  # of the friction arm: one hinge may slip later than the other
_GAUGE_MISMATCH = 0.03  # mm of equivalent deflection at the reference, from unequal gauge factors

_COMPLIANCE, _SLACK = 2e-4, 0.05  # mm/N, and mm
# A machine's stiffness is not constant: in mm, and as a share of the travel at the reference.
_TRAVEL_BEND, _TRAVEL_BEND_SHARE = 3e-4, 0.02
# A metre of steel grows by 0.012 mm for each kelvin, which in a hold must not pass for bowing.
_WARMING, _WARMING_TIME = 0.04, 10_800.0  # mm and s: with the time of day
_DRAUGHTS, _DRAUGHT_TIME = 0.005, 300.0  # air conditioning, or oil that warms up


class Effect(NamedTuple):
    mean: FloatArray  # [block], mm
    covariance: FloatArray  # [block, block]


def laser_effects(
    loading: Loading,
    mounting: Mounting,
    supports_measured: int = 0,
    bow: float = USUAL_BOW,
    eccentric_bow: float = 0.0,
) -> dict[str, Effect]:
    """In the laser's reading, after the chord of the support gauges has been taken off.

    `eccentric_bow` has the sign of the bow. Its third wave works against it, on any mounting.
    """
    left = LEFT_BY_GAUGES[supports_measured]
    seating = left * (_SEATING if mounting.seating is None else mounting.seating)
    sway, spread = 0.0, left * _SWAY
    if mounting.sway is not None and not supports_measured:
        sway = mounting.sway * loading.reference
        spread = np.hypot(mounting.sway_uncertainty * loading.reference, _DECLARED_ERROR * sway)
    third = -_THIRD_WAVE * eccentric_bow * loading.level  # in doubt too: its side is assumed
    bend = _SWAY_BEND**2 * (sway**2 + spread**2) * loading.smooth_curves
    return _zero_and_drift(loading) | {
        "sway": Effect(sway * loading.level, _along(spread * loading.level) + bend),
        "seating": _unbiased(seating**2 * _settling(loading)),
        "higher_waves": Effect(third, _higher_waves(loading, mounting, bow) + _along(third)),
    }


def strain_effects(
    loading: Loading, mounting: Mounting, bow: float = USUAL_BOW
) -> dict[str, Effect]:
    """In the bending strain, as the mm of deflection that would give it. It sees no sway."""
    waves = _THIRD_WAVE_CURVATURE**2 * _higher_waves(loading, mounting, bow)
    return _zero_and_drift(loading) | {
        "mismatch": _unbiased(_along(_GAUGE_MISMATCH * loading.level)),
        "higher_waves": _unbiased(waves),
    }


def travel_effects(
    loading: Loading, mounting: Mounting, elastic_compliance: float
) -> dict[str, Effect]:
    """In the machine's travel, beyond the specimen's own shortening.

    `elastic_compliance` is roughly that of frame and specimen together, in mm/N.
    """
    frame, spread = 0.0, _COMPLIANCE
    if mounting.compliance is not None:
        frame = mounting.compliance
        spread = np.hypot(mounting.compliance_uncertainty, _DECLARED_ERROR * elastic_compliance)
    bend = _TRAVEL_BEND + _TRAVEL_BEND_SHARE * elastic_compliance * loading.reference
    return {
        "zero": _zero_and_drift(loading)["zero"],
        "compliance": Effect(frame * loading.force, _along(spread * loading.force)),
        "slack": _unbiased(_SLACK**2 * _settling(loading)),
        "nonlinearity": _unbiased(bend**2 * loading.smooth_curves),
        "warming": _unbiased(_WARMING**2 * loading.smooth_in_time(_WARMING_TIME)),
        "draughts": _unbiased(_DRAUGHTS**2 * loading.smooth_in_time(_DRAUGHT_TIME)),
    }


def _zero_and_drift(loading: Loading) -> dict[str, Effect]:
    return {
        "zero": _unbiased(_along(np.full(len(loading.time), _ZERO))),
        "drift": _unbiased(_along(_DRIFT * (loading.time - loading.time[0]))),
    }


def _settling(loading: Loading) -> FloatArray:
    """Of unit size. One part follows the highest force so far, and one the present force."""
    stays, returns = loading.highest_level, loading.level.clip(0.0)
    return _settling_over(stays) + _SEATING_RETURNS**2 * _settling_over(returns)


def _settling_over(level: FloatArray) -> FloatArray:
    done = -np.expm1(-2 * level / _WALK_FADES)
    steps = _STEP_SIZES * np.expm1(-level[:, None] / _STEP_FORCES)
    return np.asarray(_WALK_SIZE**2 * np.minimum.outer(done, done) + steps @ steps.T)


def _higher_waves(loading: Loading, mounting: Mounting, bow: float) -> FloatArray:
    arm, level = friction_arm(mounting), loading.level
    size = _THIRD_WAVE * np.linalg.norm([bow, arm, _ECCENTRICITY])
    if mounting.is_ideal:
        size *= _LEFT_IF_IDEAL
    third = _along(size * level * (1 + level / _THIRD_LOAD))
    return third + (_STICK_SLIP * arm) ** 2 * loading.smooth_curves


def _along(shape: FloatArray) -> FloatArray:
    """The covariance of `shape` times a standard normal number."""
    return np.outer(shape, shape)


def _unbiased(covariance: FloatArray) -> Effect:
    return Effect(np.zeros(len(covariance)), covariance)
