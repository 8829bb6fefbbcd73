"""Least squares with errors in both force and deflection: the Gauss-Helmert adjustment.

It finds the unknowns, and the smallest corrections to the readings, that meet the balance.
Weighing the imbalance by the covariance that both channels give it makes this a fit of the
deflection at low load and a fit of the force near the peak, with no bias from laser noise.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.optimize import least_squares

from analysis.arrays import FloatArray
from analysis.fitting.balance import Balance
from analysis.fitting.error_model import ErrorModel

_NUDGE = 1e-4  # of a prior's spread, for derivatives
_MOST_EVALUATIONS = 25


@dataclass(frozen=True, eq=False)
class Prior:
    """Independent and normal. An unknown with no spread stays at its centre."""

    centre: FloatArray
    spread: FloatArray

    @property
    def axes(self) -> FloatArray:
        """[free unknown, unknown]: one standard deviation of each."""
        return np.diag(self.spread)[self.spread > 0]

    def standardised(self, unknowns: FloatArray) -> FloatArray:
        free = self.spread > 0
        return np.asarray((unknowns - self.centre)[free] / self.spread[free])


class Adjustment:
    """The readings, adjusted to one value of the unknowns."""

    def __init__(
        self, balance: Balance, errors: ErrorModel, prior: Prior, position: FloatArray
    ) -> None:
        """`position` holds the free unknowns, in standard deviations from the prior's centre."""
        self.balance, self.errors, self.prior, self.position = balance, errors, prior, position
        self.unknowns: FloatArray = prior.centre + position @ prior.axes
        self._imbalance, self._by_laser, self._by_force = balance.linearised(self.unknowns)
        of_laser, of_force = errors.covariances()
        self._laser_gain = of_laser @ self._by_laser.T
        self._force_gain = of_force * self._by_force
        covariance = self._by_laser @ self._laser_gain + self._by_force[:, None] * self._force_gain
        self._root = cholesky(covariance + np.diag(1e-12 * np.diag(covariance)), lower=True)
        self.residuals = np.append(self._whitened(self._imbalance), position)

    @cached_property
    def corrections(self) -> tuple[FloatArray, FloatArray]:
        """Measured minus adjusted: the laser's readings, and the force."""
        whitened = self.residuals[: len(self._imbalance)]
        pull = solve_triangular(self._root, whitened, lower=True, trans="T")
        return self._laser_gain @ pull, self._force_gain @ pull

    @cached_property
    def jacobian(self) -> FloatArray:
        return np.vstack([self._whitened(self._slopes), np.eye(len(self.position))])

    @cached_property
    def log_evidence(self) -> float:
        """Laplace's approximation, up to a term that all priors on one error model share."""
        volume = np.log(np.abs(np.diag(self._precision_root))).sum()
        return float(-self.residuals @ self.residuals / 2 - volume)

    @property
    def neighbours(self) -> FloatArray:
        """The unknowns, and then the same with each free one nudged."""
        return np.vstack([self.unknowns, self.unknowns + _NUDGE * self.prior.axes])

    def uncertainty(self, at_neighbours: FloatArray) -> float:
        """The standard deviation of a quantity, from its values at `neighbours`."""
        gradient = (at_neighbours[1:] - at_neighbours[0]) / _NUDGE
        return float(np.linalg.norm(solve_triangular(self._precision_root, gradient, trans="T")))

    def learnt_errors(self) -> ErrorModel:
        at_centre = self._imbalance - self._slopes @ self.position
        return self.errors.learnt_from(at_centre, self._by_laser, self._by_force, self._slopes)

    @cached_property
    def _slopes(self) -> FloatArray:
        """Of the imbalance, taken at the adjusted readings: at the noisy ones they are biased."""
        blocks, (laser, force) = self.balance.blocks, self.corrections
        nearby = self.balance.imbalance(
            self.neighbours, blocks.force - force, blocks.deflection - laser
        )
        return (nearby[:, 1:] - nearby[:, :1]) / _NUDGE

    @cached_property
    def _precision_root(self) -> FloatArray:
        return np.asarray(np.linalg.qr(self.jacobian, mode="r"))

    def _whitened(self, values: FloatArray) -> FloatArray:
        return np.asarray(solve_triangular(self._root, values, lower=True, check_finite=False))


def adjust(balance: Balance, errors: ErrorModel, prior: Prior, start: FloatArray) -> Adjustment:
    """The most probable unknowns, searched for from `start`."""
    tried: dict[bytes, Adjustment] = {}
    origin = prior.standardised(start)

    def at(move: FloatArray) -> Adjustment:
        if (key := move.tobytes()) not in tried:
            tried[key] = Adjustment(balance, errors, prior, origin + move)
        return tried[key]

    def residuals(move: FloatArray) -> FloatArray:
        return at(move).residuals

    def jacobian(move: FloatArray) -> FloatArray:
        return at(move).jacobian

    # From zero, the solver's first step is at most one standard deviation.
    zero = np.zeros_like(origin)
    return at(least_squares(residuals, zero, jacobian, ftol=1e-3, max_nfev=_MOST_EVALUATIONS).x)
