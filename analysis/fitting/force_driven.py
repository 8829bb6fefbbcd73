"""The deflection that a measured force history gives, by the model with memory."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import FloatArray
from analysis.response.memory import Memory
from analysis.specimen import Specimen


class ForceDriven:
    """Variants of one specimen, each with its own bow, that carry the same force.

    A bow is signed, at mid-span, and includes `Mode.eccentric_bow`.
    """

    def __init__(self, variants: Sequence[Specimen], bows: ArrayLike) -> None:
        self.memory = Memory(variants)
        self.bows = np.broadcast_to(np.asarray(bows, dtype=float), len(variants))
        self.deflection: FloatArray = np.zeros(len(variants))
        self._membrane = np.array([variant.mode.membrane for variant in variants])
        self._stiffens = bool(self._membrane.any())
        self._reach = variants[0].length

    def step(self, seconds: float, force: float) -> FloatArray:
        """The mid-span deflections once the force has moved to `force` over `seconds` of age.

        A variant that cannot carry the force has collapsed, and is NaN from then on.
        """
        stiffness, history = self.memory.resistance(seconds)
        if self._stiffens:
            deflection = self._panel_equilibrium(stiffness, history, force)
        else:
            reserve = stiffness - force
            deflection = (force * self.bows - history) / np.where(reserve > 0, reserve, np.nan)
        self.deflection = np.where(np.abs(deflection) < self._reach, deflection, np.nan)
        self.memory.advance(self.deflection)
        return self.deflection

    def _panel_equilibrium(
        self, stiffness: FloatArray, history: FloatArray, force: float
    ) -> FloatArray:
        """The root of w³ + p w = q, with w = e + a, on the side to which the panel is pushed."""
        p = (stiffness - force) / self._membrane - self.bows**2
        q = (stiffness * self.bows - history) / self._membrane
        # Newton's method falls to the root from this bound without overshooting.
        total = np.sqrt(np.maximum(-p, 0.0)) + np.cbrt(np.abs(q))
        for _ in range(40):
            change = (total**3 + p * total - np.abs(q)) / np.maximum(3 * total**2 + p, 1e-300)
            total = total - change
            if not np.any(np.abs(change) > 1e-11):
                break
        return np.asarray(np.sign(q) * total - self.bows)
