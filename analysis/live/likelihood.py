"""How well a specimen explains the sensors, on rigs of several qualities.

All that a rig adds is Gaussian, so it is integrated out in closed form: the residuals r have the
likelihood exp(−rᵀC⁻¹r / 2) / √det C, where C is the sum of the parts of a `Channel`.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular

from analysis.arrays import FloatArray
from analysis.live.channels import Channel
from analysis.live.response import Response
from analysis.measurement.effects import LEFT_BY_GAUGES
from analysis.mounting import Mounting

Factors = Mapping[str, float]  # on the standard deviation of parts of a covariance; others keep 1

_STEADY: Factors = {"wander": 0.15, "hidden_wander": 0.0}
_RIGID: Factors = {"sway": 0.05, "seating": 0.02, "higher_waves": 0.7}
_USUAL: Factors = {"hidden_wander": 0.0, "drift": 0.4, "draughts": 0.05}
_RESTLESS: Factors = {"wander": 2.0, "force_wander": 2.0, "noise": 1.2, "drift": 2.0}
_ROUGH: Factors = {
    **_RESTLESS, "noise": 2.0, "hidden_wander": 2.0, "model": 5.0,
    "sway": 4.0, "seating": 4.0, "higher_waves": 4.0,
}  # fmt: skip
_CROOKED: Factors = {**_ROUGH, "nonlinearity": 20.0, "slack": 10.0, "noise": 10.0, "compliance": 10}


class Quality(NamedTuple):
    chance: float
    bowing: Factors
    travel: Factors


USUAL_RIG, ROUGHEST_RIG = Quality(0.47, _USUAL, _USUAL), Quality(0.05, _ROUGH, _CROOKED)
# The data show at once that a rig has no seating, but hardly whether it sways. So a rigid rig must
# have a rival that differs by its sway alone, or sway would pass for a stronger specimen.
_UNKNOWN_RIG = (
    Quality(0.18, {**_STEADY, **_RIGID}, _USUAL),
    Quality(0.06, {**_STEADY, "seating": 0.02}, _USUAL),
    Quality(0.06, {**_STEADY, "seating": 0.02, "drift": 0.0}, _USUAL),
    USUAL_RIG,
    Quality(0.02, {**_USUAL, "seating": 6.0}, _USUAL),  # ends that seat with a jerk
    Quality(0.16, _RESTLESS, _CROOKED),
    ROUGHEST_RIG,
)
_IDEAL_RIG = (
    Quality(0.65, {**_STEADY, "drift": 0.1}, _USUAL),  # a laser that has warmed up
    Quality(0.25, _STEADY, _USUAL),
    Quality(0.05, _USUAL, _USUAL),
    ROUGHEST_RIG,
)
# A stuck support gauge leaves its share of sway and seating in, and a reversed one doubles it.
_UNGAUGED = 1.5 / LEFT_BY_GAUGES[2]
FALSE_GAUGE = Quality(0.02, {**_USUAL, "sway": _UNGAUGED, "seating": _UNGAUGED}, _USUAL)


def qualities_of(mounting: Mounting, supports_measured: int) -> Sequence[Quality]:
    sound = _IDEAL_RIG if mounting.is_ideal else _UNKNOWN_RIG
    return (*sound, FALSE_GAUGE) if supports_measured == 2 else sound


def scaled_parts(channel: Channel, factors: Factors) -> dict[str, FloatArray]:
    return {name: factors.get(name, 1.0) ** 2 * part for name, part in channel.parts.items()}


def covariance_of(channel: Channel, factors: Factors) -> FloatArray:
    return np.asarray(sum(scaled_parts(channel, factors).values()))


def whitened(root: FloatArray, columns: FloatArray) -> FloatArray:
    """L⁻¹ `columns`, for the Cholesky factor L of a covariance."""
    return np.asarray(solve_triangular(root, columns, lower=True, check_finite=False), dtype=float)


class _Whitener:
    """One channel's Cholesky factors: [quality, block, block]."""

    def __init__(self, channel: Channel, qualities: list[Factors]) -> None:
        self.channel = channel
        squares = np.array([[f.get(name, 1.0) ** 2 for name in channel.parts] for f in qualities])
        parts = np.array(list(channel.parts.values()))
        self.roots = np.linalg.cholesky(np.tensordot(squares, parts, 1))

    def products(self, columns: FloatArray) -> FloatArray:
        """XᵀC⁻¹X for each X of `columns` [set, block, column]: [quality, set, column, column]."""
        sets, blocks, width = columns.shape
        flat = columns.swapaxes(0, 1).reshape(blocks, -1)
        white = np.array([whitened(root, flat) for root in self.roots])
        white = white.reshape(-1, blocks, sets, width).swapaxes(1, 2)
        return np.asarray(white.swapaxes(2, 3) @ white)


class Likelihood:
    def __init__(
        self, bowing: Channel, travel: Channel | None, qualities: Sequence[Quality]
    ) -> None:
        self.bowing, self.qualities = bowing, qualities
        self._whiteners = [_Whitener(bowing, [quality.bowing for quality in qualities])]
        if travel is not None:
            self._whiteners.append(_Whitener(travel, [quality.travel for quality in qualities]))
        self.rows = len(bowing.readings) * len(self._whiteners)
        self.log_odds = np.array([math.log(quality.chance) for quality in qualities]) - sum(
            np.log(w.roots.diagonal(axis1=1, axis2=2)).sum(axis=1) for w in self._whiteners
        )

    def normal_equations(self, response: Response) -> FloatArray:
        """[quality, point, ...]: χ² is the quadratic form of each in (unknowns, 1)."""
        return np.asarray(sum(w.products(w.channel.residuals(response)) for w in self._whiteners))

    def without_bowing(self, shapes: FloatArray) -> tuple[FloatArray, FloatArray]:
        """If the bowing sensor sees only one of `shapes` [shape, block] times a standard normal
        number: χ² and the log of the Occam factor, each [quality, shape]."""
        bowing, *others = self._whiteners
        readings = np.broadcast_to(self.bowing.readings, shapes.shape)
        products = bowing.products(np.stack([shapes, readings], axis=-1))
        precision = 1 + products[..., 0, 0]
        squares = products[..., 1, 1] - products[..., 0, 1] ** 2 / precision
        for other in others:
            squares += other.products(other.channel.readings[None, :, None])[..., 0, 0]
        return squares, -np.log(precision) / 2

    def weights_of_readings(self, quality: int, influence: FloatArray) -> FloatArray:
        """C⁻¹ `influence`, for the bowing sensor."""
        root = self._whiteners[0].roots[quality]
        return np.asarray(np.linalg.solve(root.T, whitened(root, influence)), dtype=float)
