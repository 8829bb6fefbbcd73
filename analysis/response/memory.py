"""The interlayer's memory of past deflection, stepped with exact exponentials.

In each branch, z is the part of the deflection a that comes from interlayer shear, and

    u = K (a − z) = ∫ S(t − t') dz(t')

Each Prony term of S keeps one state. A step takes z as linear in time, which is exact for a term
of any relaxation time, so a step may be far longer than the fastest of them.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import FloatArray
from analysis.specimen import Specimen


class Memory:
    """The state of one or more variants of a specimen, which step together.

    Call `resistance`, solve equilibrium for the new deflection, and pass that to `advance`.
    Arrays are indexed [variant, branch, Prony term].
    """

    def __init__(self, variants: Sequence[Specimen]) -> None:
        springs = [variant.mode.springs for variant in variants]
        materials = [variant.laminate.material for variant in variants]
        shear = np.array([s.shear for s in springs])
        shifts = [m.shift_factor(v.temperature) for m, v in zip(materials, variants, strict=True)]
        self.layered = np.array([s.layered for s in springs])
        self.couples = np.array([s.couples for s in springs])
        self.long_term = shear * np.array([[m.long_term] for m in materials])
        self.moduli = shear[:, :, None] * np.array([[m.moduli] for m in materials])
        self.times = np.array([[m.times] for m in materials]) * np.array(shifts)[:, None, None]
        self.slip: FloatArray = np.zeros_like(shear)
        self.moments: FloatArray = np.zeros_like(self.moduli)
        self._step = -1.0

    def resistance(self, step: float) -> tuple[FloatArray, FloatArray]:
        """(stiffness, history): after `step` s, the resisting moment is stiffness × a + history."""
        if step != self._step:
            self._prepare(step)
        self._relaxed = self.moments * self._decay
        self._locked_in = self._relaxed.sum(axis=2) - self._transient * self.slip
        return self._stiffness, (self._share * self._locked_in).sum(axis=1)

    def advance(self, deflection: ArrayLike) -> None:
        """Complete the step that `resistance` began."""
        pull = self.couples * np.asarray(deflection)[..., None] - self._locked_in
        slip = pull * self._flexibility
        self.moments = self._relaxed + self._gain * (slip - self.slip)[:, :, None]
        self.slip = slip

    def _prepare(self, step: float) -> None:
        self._step = step
        elapsed = np.maximum(step / self.times, 1e-300)
        self._decay = np.exp(-elapsed)
        self._gain = self.moduli * -np.expm1(-elapsed) / elapsed
        self._transient = self._gain.sum(axis=2)
        sliding = self.long_term + self._transient
        self._flexibility = 1 / (self.couples + sliding)
        self._share = self.couples * self._flexibility
        self._stiffness = self.layered + (self._share * sliding).sum(axis=1)
