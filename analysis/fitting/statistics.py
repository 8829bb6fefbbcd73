"""Mean, scatter and characteristic value of one quantity over a series of specimens."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

_FEWEST_FOR_CHARACTERISTIC = 3


@dataclass(frozen=True)
class Statistics:
    """What too few values cannot give is None."""

    count: int
    mean: float | None = None
    deviation: float | None = None
    characteristic: float | None = None

    @property
    def variation(self) -> float | None:
        """The coefficient of variation."""
        return self.deviation / self.mean if self.mean and self.deviation is not None else None


def statistics_of(values: Iterable[float | None], *, high_is_bad: bool = False) -> Statistics:
    """The characteristic value is the 5 % fractile of a lognormal distribution, or the 95 % one.

    It is predicted with the scatter unknown: exp(m ∓ k s) of the logarithms, k = t √(1 + 1/n).
    """
    known = np.array([value for value in values if value is not None])
    count = len(known)
    if count < 2:
        return Statistics(count, float(known[0]) if count else None)
    characteristic = None
    if count >= _FEWEST_FOR_CHARACTERISTIC and known.min() > 0:
        logarithms = np.log(known)
        margin = stdtrit(count - 1, 0.95) * math.sqrt(1 + 1 / count) * logarithms.std(ddof=1)
        characteristic = float(np.exp(logarithms.mean() + (margin if high_is_bad else -margin)))
    return Statistics(count, float(known.mean()), float(known.std(ddof=1)), characteristic)
