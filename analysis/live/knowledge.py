"""All that the blocks so far say of the specimen, at a cost for each update that has a ceiling."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import FloatArray
from analysis.live.blocks import Block
from analysis.live.trial import Tangent, Trial
from analysis.live.window import Window
from analysis.specimen import Specimen

INTERVAL = np.array([0.0, -1.96, 1.96])  # best, low and high at 95 %, in standard deviations
MOST_BLOCKS = 200
_MISFITS_IN_A_ROW, _MISFIT_SHARE = 3, 0.25


class Knowledge:
    """Two fits, one with the data sheet's spectrum and one with a free one, weighed by evidence.

    They may lie too far apart for one linear model to serve both.
    """

    def __init__(self, specimen: Specimen) -> None:
        self.free = Window(specimen, reshaped=True)
        self._windows = (self.free, Window(specimen, reshaped=False))

    @property
    def likelier(self) -> Window:
        return max(self._windows, key=lambda window: window.posterior.log_odds)

    @property
    def matches(self) -> bool:
        """Whether the model explains the deflection, but for a glitch that has passed."""
        beyond = self.free.misfits > 1
        return not (beyond[-_MISFITS_IN_A_ROW:].all() or beyond.mean() > _MISFIT_SHARE)

    def add(self, blocks: Sequence[Block]) -> None:
        for window in self._windows:
            window.extend(blocks)
        self._refit()
        if (count := len(self.free.blocks)) > MOST_BLOCKS:
            for window in self._windows:
                window.retire(count - MOST_BLOCKS // 2)
            self._refit()

    def log_critical_loads(self, ages: ArrayLike) -> tuple[FloatArray, FloatArray]:
        return self.of(lambda trial: trial.log_critical_loads(np.atleast_1d(ages)))

    def of(self, quantities: Callable[[Trial], Tangent]) -> tuple[FloatArray, FloatArray]:
        """The means and standard deviations of `quantities`, over all hypotheses."""
        fits = [(quantities(window.trial), window.posterior) for window in self._windows]
        log_odds = np.array([posterior.log_odds for _, posterior in fits])
        weights = np.exp(log_odds - np.logaddexp.reduce(log_odds))
        means = np.array([tangent.at(posterior.mean) for tangent, posterior in fits])
        spreads = np.array([posterior.spread(tangent.slopes) for tangent, posterior in fits])
        mean = weights @ means
        return mean, np.sqrt(weights @ (spreads**2 + (means - mean) ** 2))

    def _refit(self) -> None:
        free, plain = self._windows
        free.refit()
        plain.refit(free.errors)  # evidence compares only on the same errors
