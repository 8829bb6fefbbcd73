"""How far the laser's reading in each block may lie from the model's."""

import numpy as np

from analysis.arrays import FloatArray
from analysis.live import unknowns as unknown
from analysis.specimen import Specimen

_LASER_FLOOR, _MODEL_ERROR = 2e-4, 1e-3  # mm, and of the deflection
_JITTER = 0.02  # s, between the force and a laser on a clock of its own
_LEAST_RESERVE = 1e-3  # of the glassy load
_AT_THE_TOP, _PAST_THE_TOP = 0.97, 1.05  # of the highest force, and of the deflection there
_HYSTERESIS = 0.1  # of that deflection
_TOLERATED_ERRORS, _TOLERATED_SHARE, _TOLERATED_BOW = (
    5.0,
    0.04,
    1 / 50_000,
)  # the last of the length


def error_budget(
    blocks: FloatArray, specimen: Specimen, unknowns: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The standard errors of `blocks` [block, field], and the residuals that would be a misfit."""
    time, clock, force, _, laser, duration, force_error, laser_error = blocks.T
    # The first few rows may have looked quiet by chance.
    usual = np.median(laser_error * np.sqrt(duration)) / np.sqrt(duration)
    moved = np.abs(laser - unknowns[unknown.ZERO])
    parts = (
        np.maximum(laser_error, usual).clip(_LASER_FLOOR),
        force_error * _deflection_per_newton(specimen, unknowns[unknown.BOW], clock, force, moved),
        _MODEL_ERROR * moved,
        _JITTER * rate_of(laser, time),
        _friction_on_return(force, moved),
    )
    errors = np.linalg.norm(parts, axis=0)
    tolerated = _TOLERATED_SHARE * moved + _TOLERATED_BOW * specimen.length
    return errors, _TOLERATED_ERRORS * errors + tolerated


def rate_of(values: FloatArray, time: FloatArray) -> FloatArray:
    return np.diff(values, prepend=values[0]) / np.diff(time, prepend=-np.inf)


def _deflection_per_newton(
    specimen: Specimen, bow: float, clock: FloatArray, force: FloatArray, moved: FloatArray
) -> FloatArray:
    """Noise in the force passes into the prediction, the more the nearer buckling is."""
    mode = specimen.mode
    total = abs(bow) + moved / abs(mode.gauge) + 1e-9
    stiffness = specimen.critical_load(np.diff(clock, prepend=clock[0]).clip(0) / 2)
    by_model = stiffness - force + 3 * mode.membrane * total**2
    by_southwell = force * abs(bow) / total
    reserve = np.maximum(by_model, by_southwell).clip(_LEAST_RESERVE * stiffness[0])
    return np.asarray(total / reserve * mode.gauge)


def _friction_on_return(force: FloatArray, moved: FloatArray) -> FloatArray:
    """While a column bows further, friction in its pins only looks like less bow. On the way down
    and up again it makes a loop, which the model does not have."""
    at_the_top = force >= _AT_THE_TOP * np.maximum.accumulate(force)
    top = moved[np.maximum.accumulate(np.where(at_the_top, np.arange(len(force)), 0))]
    return np.where(~at_the_top & (moved <= _PAST_THE_TOP * top), _HYSTERESIS * top, 0.0)
