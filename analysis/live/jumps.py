"""Finds readings that jump away from the model: a glitch, a knocked laser, a hinge that slips.

The Cholesky factor of the covariance, with the specimen's unknowns integrated out, turns the
residuals into innovations: what each block adds to all before it.
"""

from typing import NamedTuple

import numpy as np

from analysis.arrays import FloatArray
from analysis.live.channels import Channel
from analysis.live.likelihood import ROUGHEST_RIG, covariance_of, whitened

_SURPRISE = 5.0  # standard deviations, on the roughest rig
_TOLERATED_SHARE, _TOLERATED_BOW = 0.04, 1 / 50_000  # of the deflection, and of the length
_MOST_JUMPS = 8
_LASTING = 3  # blocks: a shorter excursion may still be a glitch
_MISFIT = 2.5  # the root mean square of the innovations beyond which the model is wrong


class Jumps(NamedTuple):
    covariance: FloatArray  # frees each jump's block, and the offset of all after it
    matches: bool  # False if the readings have not come back, or never fit


def find_jumps(channel: Channel, residuals: FloatArray, prior: FloatArray, length: float) -> Jumps:
    """`residuals` [block, slopes | constant] are those of the likeliest specimen."""
    slopes, misses = residuals[:, :-1], residuals[:, -1]
    expected = covariance_of(channel, ROUGHEST_RIG.bowing) + slopes @ prior @ slopes.T
    moved = np.abs(channel.readings - channel.readings[0])
    tolerated = _TOLERATED_SHARE * moved + _TOLERATED_BOW * length
    order = np.arange(len(misses))
    offsets, glitches = np.zeros_like(expected), np.zeros_like(expected)
    for _ in range(_MOST_JUMPS):
        total = expected + offsets + glitches
        try:
            root = np.asarray(np.linalg.cholesky(total), dtype=float)
        except np.linalg.LinAlgError:  # the tangent of a specimen that snaps swamps all the noise
            return Jumps(np.zeros_like(expected), matches=False)
        surprises = whitened(root, misses)
        sizes = np.abs(surprises) * root.diagonal()
        jumped = (np.abs(surprises) > _SURPRISE) & (sizes > tolerated)
        if not jumped.any():
            break
        first = int(jumped.argmax())
        offsets += (2 * sizes[first]) ** 2 * np.outer(order >= first, order >= first)
        glitches[first, first] += sizes[first] ** 2
    else:
        return Jumps(offsets + glitches, matches=False)
    stays_off = False
    if offsets.any():
        shifted = np.abs(offsets @ np.linalg.solve(total, misses))
        stays_off = bool(np.all(shifted[-_LASTING:] > tolerated[-_LASTING:]))
    fits = float(np.mean(surprises**2)) < _MISFIT**2
    return Jumps(offsets + glitches, fits and not stays_off)
