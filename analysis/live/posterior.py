"""The posterior of the unknowns, as a sum of truncated Gaussians.

The deflection goes as 1 / (P_crit − P), so no one tangent serves all the specimens that the data
allow. The *level*, log P_crit at the present age, is therefore cut into slices. Each slice has a
point of its own at which the model is linearised, and there each pair of a rig's quality and a
prior gives a Gaussian, cut off at the slice's edges and weighed by its evidence.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, logsumexp, softmax

from analysis.arrays import FloatArray
from analysis.live.priors import Priors
from analysis.live.unknowns import TIME_SHIFT

_NEGLIGIBLE = 1e-5  # a weight
# G(t) undulates as the time shift moves the Prony terms past it, so a tangent holds for only about
# this much of the shift's logarithm. A fit that it promises further off is seldom there.
_REACH, _MOST_DISCOUNT = 1.0, 8.0


class Slices(NamedTuple):
    levels: FloatArray  # [slice, slopes | constant]: the level near each slice's point
    low: FloatArray  # the edges
    high: FloatArray
    shifts: FloatArray  # the log time shift at each slice's point


class Posterior:
    """Arrays are indexed [quality, prior, slice] for a member of the sum, or else by slice."""

    def __init__(
        self, equations: FloatArray, log_odds: FloatArray, rows: int, priors: Priors, slices: Slices
    ) -> None:
        """From the `normal_equations` and the `log_odds` of a likelihood with so many `rows`."""
        self.slices = slices
        self.precisions = equations[:, None, :, :-1, :-1] + priors.precisions[:, None]
        pulls = -equations[:, None, :, :-1, -1:]
        covariances = np.linalg.inv(self.precisions)
        means = np.linalg.solve(self.precisions, pulls)
        squares = equations[:, None, :, -1, -1] - (means * pulls).sum(axis=(-2, -1))
        # Residuals beyond what a quality expects widen all its errors alike.
        self.widening = np.maximum(squares.min(axis=(1, 2)) / rows, 1.0)  # on the variances
        self._log_odds = log_odds - rows / 2 * np.log(self.widening)
        evidence = (
            self._log_odds[:, None, None]
            + priors.log_odds[:, None]
            - squares / (2 * self.widening[:, None, None])
            - np.linalg.slogdet(self.precisions)[1] / 2
        )
        self.uncut = covariances * self.widening[:, None, None, None, None]
        self._cut_off(np.asarray(means[..., 0], dtype=float), evidence)

    def _cut_off(self, means: FloatArray, evidence: FloatArray) -> None:
        """The moments of a Gaussian that is truncated along one direction."""
        slopes = self.slices.levels[:, :-1]
        along = (self.uncut @ slopes[..., None])[..., 0]
        self._centres = (means * slopes).sum(axis=-1) + self.slices.levels[:, -1]
        self._spreads = np.sqrt((along * slopes).sum(axis=-1))
        edges = self.slices.low, self.slices.high
        low, high = ((edge - self._centres) / self._spreads for edge in edges)
        self._log_masses = _log_mass(low, high)
        at_low, at_high = (
            np.exp(-(edge**2) / 2 - self._log_masses) / np.sqrt(2 * np.pi) for edge in (low, high)
        )
        shift = np.clip(at_low - at_high, low, high)
        lost = np.clip(shift**2 - low * at_low + high * at_high, 0.0, 1.0)  # of the variance
        self._directions = along / self._spreads[..., None]
        self._means, self._lost = means + self._directions * shift[..., None], lost
        joint = evidence + self._log_masses
        self.log_evidence = float(np.logaddexp.reduce(joint, axis=None))
        by_slice = np.logaddexp.reduce(joint.reshape(-1, joint.shape[-1]))
        self._within = np.exp(joint - by_slice)
        self.log_weights: FloatArray = by_slice - self.log_evidence
        self.best = int(by_slice.argmax())
        self.means: FloatArray = np.einsum("qps,qpsu->su", self._within, self._means)
        self._weights = softmax(joint - self._overreach())

    def _overreach(self) -> FloatArray:
        """What each member's log weight loses in the results for lying far from its slice's point.

        The search does not heed it, and the best slice is spared: there, a long stride means that
        no specimen fits, which a tamer member must not hide.
        """
        strides = (self._means[..., TIME_SHIFT] - self.slices.shifts) / _REACH
        strides[..., self.best] = 0.0
        return np.asarray(np.minimum(strides**4 / 2, _MOST_DISCOUNT))

    def evidence_of(self, squares: FloatArray, log_factors: FloatArray) -> float:
        """The log evidence of other explanations [quality, explanation], on the same errors."""
        scaled = squares / (2 * self.widening[:, None])
        return float(logsumexp(self._log_odds[:, None] + log_factors - scaled))

    def likeliest(self, index: int) -> tuple[int, int, int]:
        """The member of most weight in a slice."""
        quality, prior = divmod(int(self._within[..., index].argmax()), self._within.shape[1])
        return quality, prior, index

    def values(self, tangents: FloatArray) -> FloatArray:
        """The mean in each slice of one quantity, from `tangents` [slice, slopes | constant]."""
        return np.asarray((tangents[:, :-1] * self.means).sum(axis=1) + tangents[:, -1])

    def given(self, tangents: FloatArray, value: float) -> tuple[int, FloatArray]:
        """The likeliest unknowns for which that quantity has `value`, and the nearest slice."""
        values = self.values(tangents)
        index = int(np.abs(values - value).argmin())
        slopes = tangents[index, :-1]
        along = self.uncut[self.likeliest(index)] @ slopes
        return index, self.means[index] + along * (value - values[index]) / (along @ slopes)

    def moments(self, affine: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The means and standard deviations of `affine` [slice, quantity, slopes | constant]."""
        kept = np.nonzero(self._weights > _NEGLIGIBLE)
        weights, own = self._weights[kept], affine[kept[-1]]
        slopes, weights = own[..., :-1], weights / weights.sum()
        values = (slopes @ self._means[kept][..., None])[..., 0] + own[..., -1]
        variances = ((slopes @ self.uncut[kept]) * slopes).sum(axis=-1)
        along = (slopes @ self._directions[kept][..., None])[..., 0]
        variances -= self._lost[kept][:, None] * along**2
        mean = weights @ values
        return mean, np.sqrt(weights @ (variances.clip(1e-18) + (values - mean) ** 2))

    def chance_below(self, levels: FloatArray) -> FloatArray:
        """The cumulative distribution of the level."""
        kept = np.nonzero(self._weights > _NEGLIGIBLE)
        low, high = self.slices.low[kept[-1]], self.slices.high[kept[-1]]
        centres, spreads = self._centres[kept], self._spreads[kept]
        inside = np.clip(levels[:, None], low, high)
        masses = _log_mass((low - centres) / spreads, (inside - centres) / spreads)
        return np.asarray(np.exp(masses - self._log_masses[kept]) @ self._weights[kept])


def _log_mass(low: FloatArray, high: FloatArray) -> FloatArray:
    """log(Φ(high) − Φ(low)), which stays accurate far out in either tail."""
    flip = low + high > 0
    near, far = log_ndtr(np.where(flip, -low, high)), log_ndtr(np.where(flip, -high, low))
    return np.asarray(near + np.log(-np.expm1(np.minimum(far - near, -1e-300))))
