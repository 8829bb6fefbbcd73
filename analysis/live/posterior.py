"""What linear equations in the unknowns say of them, over a family of hypotheses.

Each hypothesis counts by its evidence. So the uncertainty allows for what the data cannot rule out,
and is not widened by what they can.
"""

import math
from dataclasses import dataclass

import numpy as np

from analysis.arrays import FloatArray
from analysis.live.unknowns import Hypotheses

_MOST_CORRELATION = 0.9
_REWEIGHTINGS = 4


@dataclass(frozen=True, eq=False)
class Equations:
    """slopes @ unknowns = targets, one for each block, in mm."""

    slopes: FloatArray
    targets: FloatArray
    errors: FloatArray  # from noise
    tolerances: FloatArray  # a larger residual is a glitch, or the model is wrong


@dataclass(frozen=True, eq=False)
class Posterior:
    mean: FloatArray
    covariance: FloatArray
    log_odds: float  # of the whole family
    likeliest: FloatArray  # the best fit of the most probable hypothesis
    prior_precision: FloatArray  # of that hypothesis

    def spread(self, slopes: FloatArray) -> FloatArray:
        """The standard deviations of linear functions of the unknowns."""
        variances = ((slopes @ self.covariance) * slopes).sum(axis=-1)
        return np.asarray(np.sqrt(variances.clip(0.0)))


def weighted(equations: Equations, errors: FloatArray) -> FloatArray:
    """[slopes | targets], with each row in units of its error."""
    return np.column_stack([equations.slopes, equations.targets]) / errors[:, None]


def condensed(rows: FloatArray) -> FloatArray:
    """A triangle of equations that says the same as `rows`, residual included."""
    return np.asarray(np.linalg.qr(rows, mode="r"))


def solve(rows: FloatArray, hypotheses: Hypotheses) -> Posterior:
    """From `weighted` equations."""
    means, covariances, log_evidence = _fits(rows, hypotheses.precisions, hypotheses.scales)
    log_odds = log_evidence + hypotheses.log_odds
    total, best = float(np.logaddexp.reduce(log_odds)), int(log_odds.argmax())
    weights = np.exp(log_odds - total)
    mean = weights @ means
    apart = means - mean
    covariance = np.tensordot(weights, covariances, 1) + (weights * apart.T) @ apart
    return Posterior(mean, covariance, total, means[best], hypotheses.precisions[best])


def _fits(
    rows: FloatArray, precisions: FloatArray, scales: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """For each prior: the best fit, its covariance, and the log of its evidence."""
    slopes, targets, squares = rows[:, :-1] * scales, rows[:, -1], np.outer(scales, scales)
    # A square root of the normal equations, whose own condition would be beyond a float.
    roots = np.linalg.cholesky(precisions * squares, upper=True)
    data = condensed(np.column_stack([slopes, targets]))
    stacked = np.zeros((len(roots), len(data) + len(scales), len(scales) + 1))
    stacked[:, : len(data)], stacked[:, len(data) :, :-1] = data, roots
    triangles = condensed(stacked)
    inverses = np.linalg.inv(triangles[:, :-1, :-1])
    means = (inverses @ triangles[:, :-1, -1:])[:, :, 0] * scales
    diagonals = np.abs(triangles.diagonal(axis1=1, axis2=2))
    log_evidence = -(diagonals[:, -1] ** 2) / 2 - np.log(diagonals[:, :-1]).sum(axis=1)
    return means, inverses @ inverses.transpose(0, 2, 1) * squares, log_evidence


def honest_errors(
    equations: Equations, earlier: FloatArray, hypotheses: Hypotheses
) -> tuple[FloatArray, FloatArray]:
    """Set glitches aside, and widen the errors by what even the loosest fit leaves unexplained.

    Also gives each residual over its tolerance. `earlier` holds more equations, `weighted`.
    """
    errors = equations.errors
    for _ in range(_REWEIGHTINGS):
        rows = np.vstack([earlier, weighted(equations, errors)])
        loosest = _fits(rows, hypotheses.precisions[:1], hypotheses.scales)[0][0]
        residuals = equations.targets - equations.slopes @ loosest
        misfits = np.abs(residuals) / equations.tolerances
        if misfits.max() < 1 and errors is equations.errors:
            break
        errors = np.hypot(equations.errors, residuals * np.minimum(misfits, 1.0) ** 4)
    return errors * _widening(residuals / errors), misfits


def _widening(residuals: FloatArray) -> float:
    """Residuals beyond the noise, and more so if they run together, mean less information."""
    squares, count = float(residuals @ residuals) + 1e-12, len(residuals)
    beyond_chance = float(residuals[1:] @ residuals[:-1]) / squares - 2 / math.sqrt(count)
    correlation = min(max(beyond_chance, 0.0), _MOST_CORRELATION)
    return math.sqrt(max(squares / count * (1 + correlation) / (1 - correlation), 1.0))
