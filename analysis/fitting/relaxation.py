"""The bending resistance of a specimen as a Prony series, for a deflection that is known.

Eliminating the interlayer's slip from the model with memory leaves

    resisting moment = ∫ R(t − t') da(t'),    R(t) = lasting + Σ weights exp(−t / times)

Unlike a prediction from the force, this stays well-behaved beyond the peak.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.arrays import FloatArray
from analysis.laminate import Springs

# Relaxation times are kept within these multiples of a test's duration. Beyond them a term is a
# plain dashpot or a plain spring, and its time would only cost the eigenvalues their precision.
_FASTEST, _SLOWEST = 1e-7, 1e4


@dataclass(frozen=True, eq=False)
class Relaxation:
    """R(t) in N, of several variants of a specimen. Arrays are indexed [variant, term]."""

    lasting: FloatArray
    weights: FloatArray
    times: FloatArray

    @classmethod
    def of(
        cls,
        springs: Sequence[Springs],
        long_term: FloatArray,
        moduli: FloatArray,
        times: FloatArray,
        duration: float,
    ) -> "Relaxation":
        """From each variant's springs and its interlayer's Prony series.

        A branch's dashpots, coupled through K, relax with the eigenvalues of
        diag(τ) + w wᵀ / (K + S∞), where w² holds their viscosities S τ.
        """
        couples = np.array([s.couples for s in springs])
        shear = np.array([s.shear for s in springs])
        settled = couples + shear * long_term[:, None]
        lasting = np.array([s.layered for s in springs]) + (couples - couples**2 / settled).sum(1)
        times = np.minimum(times, _SLOWEST * duration)
        w = np.sqrt(shear[:, :, None] * (moduli * times)[:, None, :])
        own = np.maximum(times, _FASTEST * duration)[:, None, :, None] * np.eye(times.shape[1])
        coupled = own + w[..., None] * w[..., None, :] / settled[..., None, None]
        periods, shapes = np.linalg.eigh(coupled)
        periods = np.maximum(periods, _FASTEST * duration)
        shares = (couples / settled)[..., None] * np.einsum("vbk,vbkj->vbj", w, shapes)
        flat = (len(springs), -1)
        return cls(lasting, (shares**2 / periods).reshape(flat), periods.reshape(flat))

    def moments(self, steps: FloatArray, deflections: FloatArray) -> FloatArray:
        """The moment after each of `steps`, for `deflections` [step, variant] that start from rest.

        Each step is a parabola, and is integrated exactly: straight steps would leave the fast
        terms, which feel the speed, half a step behind. One variant may be given many histories.
        """
        elapsed = np.maximum(steps[:, None, None] / self.times.T, 1e-300)  # [step, term, variant]
        decay = np.exp(-np.minimum(elapsed, 50.0))
        mean_decay = -np.expm1(-elapsed) / elapsed
        skew = np.where(elapsed < 1e-3, elapsed / 12, ((1 + decay) / 2 - mean_decay) / elapsed)
        gains = self.weights.T * mean_decay, self.weights.T * skew
        rises = np.diff(deflections, axis=0, prepend=0.0)
        shapes = rises, _bends(steps, rises)
        if len(self.lasting) == 1:  # the same sum, several times faster
            states = np.concatenate(gains, axis=2) @ np.stack(shapes, axis=1)
        else:
            states = gains[0] * shapes[0][:, None] + gains[1] * shapes[1][:, None]
        for step in range(1, len(steps)):
            states[step] += decay[step] * states[step - 1]
        return np.asarray(self.lasting * deflections + np.ones(states.shape[1]) @ states)


def _bends(steps: FloatArray, rises: FloatArray) -> FloatArray:
    """The second derivative in each step times its length squared, from the steps beside it."""
    lengths = np.maximum(steps, 1e-3 * np.median(steps) + 1e-12)[:, None]
    speeds = rises / lengths
    at_ends = np.diff(speeds, axis=0) / ((lengths[1:] + lengths[:-1]) / 2)
    at_ends[0] = 0.0  # the first step comes from rest, and may be a jump
    at_ends = np.concatenate([at_ends[:1], at_ends, at_ends[-1:]])
    # Beside a much shorter step, or a gap in the log, the speed says little about this one.
    around = np.pad(lengths, ((1, 1), (0, 0)), mode="edge")
    alike = np.minimum(around[:-2], around[2:]) > lengths / 4
    return np.asarray(alike * (at_ends[1:] + at_ends[:-1]) / 2 * lengths**2)
