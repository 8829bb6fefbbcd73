"""End conditions: the buckling ratio β and the shape of the first mode."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analysis.arrays import FloatArray

_FIXED_PINNED_ROOT = 4.493409457909064  # of tan k = k


@dataclass(frozen=True)
class Supports:
    name: str
    buckling_ratio: float
    shape: Callable[[FloatArray], FloatArray]  # of x/L, from the end named first; any scale
    # Where the load may act off the axis: the ends that are free to rotate, as x/L.
    hinges: tuple[float, ...] = ()


def _sine(x: FloatArray) -> FloatArray:
    return np.sin(math.pi * x)


def _fixed_pinned(x: FloatArray) -> FloatArray:
    k = _FIXED_PINNED_ROOT
    return np.sin(k * x) + k * (1 - x - np.cos(k * x))


def _fixed_fixed(x: FloatArray) -> FloatArray:
    return 1 - np.cos(2 * math.pi * x)


def _fixed_free(x: FloatArray) -> FloatArray:
    return 1 - np.cos(math.pi * x / 2)


PINNED_PINNED = Supports("pinned-pinned", 1.0, _sine, hinges=(0.0, 1.0))
FIXED_PINNED = Supports("fixed-pinned", math.pi / _FIXED_PINNED_ROOT, _fixed_pinned, hinges=(1.0,))
FIXED_FIXED = Supports("fixed-fixed", 0.5, _fixed_fixed)
FIXED_FREE = Supports("fixed-free", 2.0, _fixed_free, hinges=(1.0,))

SUPPORTS = {s.name: s for s in (PINNED_PINNED, FIXED_PINNED, FIXED_FIXED, FIXED_FREE)}
