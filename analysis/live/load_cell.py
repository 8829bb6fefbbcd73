"""Tells the load cell's errors from the force that a machine really applied.

Noise that drives the model is not merely noise. The specimen never felt it, so the laser does not
follow it, and the fit takes that for an interlayer that is stiff at short times and soft at long
ones: P_crit comes out too low. A machine's force is smooth but for a few corners, so its reading's
other changes of slope are taken out. They still count as errors, since they may have been real.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from analysis.arrays import FloatArray
from analysis.live.history import Columns
from analysis.measurement import noise

_CURVE = 0.08  # of the reference load: how far the force may bend smoothly over the whole test
# A corner's variance is this share of its square, as last estimated. One that is under about four
# standard deviations of the noise then dies away from round to round.
_CORNER, _ROUNDS = 0.25, 8
_WANDERS, _CHANCES = np.array([0.15, 0.5, 1.0, 2.0]), np.array([0.3, 0.1, 0.4, 0.2])  # × the usual
_SURE = 0.95  # the chance that the wander is no larger than it is taken to be


class LoadCell(NamedTuple):
    force: FloatArray  # in each block, without what noise and wander explain
    noise: FloatArray  # the standard error of each block's reading
    wander: float  # its standard deviation, at the high end of what the readings suggest
    unit_wander: FloatArray  # the covariance of a wander of size 1


def judge_load_cell(blocks: Columns, reference: float) -> LoadCell:
    white = noise.steadied(blocks.force_error, blocks.duration)
    usual = noise.usual_wander(white, blocks.duration)
    slow = noise.wander(blocks.time, blocks.duration, noise.FORCE_WANDER_TIME)
    if len(white) < 3:
        return LoadCell(blocks.force, white, usual, slow)
    seconds = np.diff(blocks.time)
    turn = np.diff(np.diff(np.eye(len(white)), axis=0) / seconds[:, None], axis=0)
    turns = turn @ blocks.force  # the change of slope at each block
    by_noise, by_wander = turn * white**2 @ turn.T, turn @ slow @ turn.T
    # An integrated random walk of intensity q strays by √(q T³ / 3).
    intensity = 3 * (_CURVE * reference) ** 2 / seconds.sum() ** 3
    curving = intensity * (seconds[1:] + seconds[:-1]) / 2
    real = _real_variances(turns, by_noise + usual**2 * by_wander, curving)
    wander = _cautious_wander(turns, by_noise + np.diag(real), by_wander, usual)
    weights = turn.T @ np.linalg.solve(by_noise + wander**2 * by_wander + np.diag(real), turns)
    force = blocks.force - white**2 * weights - wander**2 * slow @ weights
    return LoadCell(force, white, wander, slow)


def _real_variances(turns: FloatArray, errors: FloatArray, curving: FloatArray) -> FloatArray:
    """Of the force's own changes of slope: `curving` everywhere, and more at each corner."""
    variances = curving + _CORNER * turns**2
    for _ in range(_ROUNDS):
        real = variances * np.linalg.solve(errors + np.diag(variances), turns)
        variances = curving + _CORNER * real**2
    return variances


def _cautious_wander(
    turns: FloatArray, others: FloatArray, unit: FloatArray, usual: float
) -> float:
    """The high end of the sizes that explain `turns`: too small a one would narrow the band."""
    covariances = others + np.multiply.outer((usual * _WANDERS) ** 2, unit)
    squares = np.linalg.solve(covariances, turns[:, None])[..., 0] @ turns
    chances = softmax(np.log(_CHANCES) - (squares + np.linalg.slogdet(covariances)[1]) / 2)
    return usual * float(np.interp(_SURE, np.cumsum(chances), _WANDERS))
