"""Array types shared by the three packages."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]

# A formula that takes one value or an array of them, and returns the same kind.
Values = TypeVar("Values", float, FloatArray)
