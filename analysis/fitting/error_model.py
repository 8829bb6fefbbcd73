"""The errors of block means: white noise, and the slow kinds that make residuals correlated."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from analysis.arrays import FloatArray
from analysis.fitting.balance import Balance
from analysis.fitting.readings import Readings
from analysis.fitting.record import Record

_FIRST_MISFIT = 3e-3  # of the force: lenient, so that a poor starting point does no harm
_LEAST_MISFIT = 2e-5  # of the force: what block means and linear steps lose
_ROUNDS = 12


@dataclass(frozen=True, eq=False)
class ErrorModel:
    """The covariance of each channel, as a sum of `patterns` [kind, block, block] × `variances`."""

    patterns: FloatArray
    of_laser: int  # so many of the patterns, the first, are the laser's; the rest are the force's
    variances: FloatArray
    floors: FloatArray

    @classmethod
    def first_guess(cls, balance: Balance, record: Record, since: float) -> "ErrorModel":
        """Laser readings under load before the time `since` get an error as large as any."""
        blocks = balance.blocks
        ignored = (blocks.time < since) & (blocks.force > 0.05 * blocks.force.max())
        white = np.diag(1 / blocks.count)
        time = (blocks.time - blocks.time[0]) / np.ptp(blocks.time)
        order = np.linspace(0.0, 1.0, len(blocks))
        of_load = np.outer(blocks.force, blocks.force)
        of_unloading = np.outer(balance.unloading, balance.unloading) * blocks.force.max() ** 2
        laser, force = record.laser_noise**2, record.force_noise**2
        laser_kinds = [  # (pattern, variance, floor)
            (white, laser, laser / 2),
            (np.diag(np.maximum(_corner(blocks) ** 2 - 9 * laser / blocks.count, 0)), 0.05, 0.05),
            (np.diag(ignored * np.ptp(blocks.deflection) ** 2), 0.1, 0.1),
            (_fading(time, 0.02), laser / 100, 0.0),
            (np.minimum.outer(time, time), laser / 100, 0.0),  # a wandering zero
        ]
        force_kinds = [
            (white, force, force / 2),
            (_fading(order, 0.01) * of_load, _FIRST_MISFIT**2 / 100, _LEAST_MISFIT**2),
            (_fading(order, 0.3) * of_load, _FIRST_MISFIT**2, 0.0),
            # Unloading is fast and reverses the pins: it may fit worse, and not spoil the rest.
            (_fading(order, 0.05) * of_unloading, (10 * _FIRST_MISFIT) ** 2, 0.0),
        ]
        patterns, variances, floors = map(np.array, zip(*laser_kinds, *force_kinds, strict=True))
        return cls(patterns, len(laser_kinds), variances, floors)

    @property
    def noise_levels(self) -> tuple[float, float]:
        """The white noise in one row of the log: the laser's, and the force's."""
        laser, force = np.sqrt(2 * self.floors[[0, self.of_laser]])
        return laser, force

    def covariances(self) -> tuple[FloatArray, FloatArray]:
        """Of the laser readings, and of the force."""
        split = self.of_laser
        return (
            np.tensordot(self.variances[:split], self.patterns[:split], 1),
            np.tensordot(self.variances[split:], self.patterns[split:], 1),
        )

    def learnt_from(
        self, imbalance: FloatArray, by_laser: FloatArray, by_force: FloatArray, free: FloatArray
    ) -> "ErrorModel":
        """The variances of restricted maximum likelihood, by fixed-point iteration.

        `imbalance` is that at the priors' centre, and each column of `free` is what one standard
        deviation of an unknown adds to it.
        """
        laser = by_laser @ self.patterns[: self.of_laser] @ by_laser.T
        force = self.patterns[self.of_laser :] * np.outer(by_force, by_force)
        kinds = np.concatenate([laser, force])
        # From below: an error that the data do not call for then stays small.
        identity, variances = np.eye(len(imbalance)), np.maximum(self.variances / 1000, self.floors)
        for _ in range(_ROUNDS):
            inverse = cho_solve(cho_factor(np.tensordot(variances, kinds, 1)), identity)
            spread = inverse @ free
            precision = free.T @ spread + np.eye(free.shape[1])
            unexplained = inverse - spread @ np.linalg.solve(precision, spread.T)
            pull = unexplained @ imbalance
            seen, expected = kinds @ pull @ pull, np.tensordot(kinds, unexplained, 2)
            gain = np.clip(seen / np.maximum(expected, 1e-300), 0.02, 50.0)
            variances = np.maximum(variances * gain, self.floors)
        return replace(self, variances=variances)


def _fading(position: FloatArray, length: float) -> FloatArray:
    return np.exp(-np.abs(np.subtract.outer(position, position)) / length)


def _corner(blocks: Readings) -> FloatArray:
    """How far each block lies off the line between its neighbours: linear steps miss a part."""
    time, a = blocks.time, blocks.deflection
    share = (time[1:-1] - time[:-2]) / np.maximum(time[2:] - time[:-2], 1e-9)
    return np.pad(a[1:-1] - a[:-2] - share * (a[2:] - a[:-2]), 1, mode="edge")
