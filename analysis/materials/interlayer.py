"""A linear viscoelastic interlayer: a Prony series and a time-temperature shift."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import FloatArray
from analysis.errors import InputError


@dataclass(frozen=True)
class Wlf:
    """Williams-Landel-Ferry shift: log10 a_T = −C1 (T − T0) / (C2 + T − T0)."""

    c1: float
    c2: float
    reference: float

    def log_shift(self, temperature: ArrayLike) -> FloatArray:
        above = np.asarray(temperature, dtype=float) - self.reference
        return -self.c1 * above / (self.c2 + above)


@dataclass(frozen=True)
class Interlayer:
    """G(t, T) = long_term + Σ moduli_i exp(−t / (a_T times_i)), in MPa and s."""

    name: str
    long_term: float
    moduli: tuple[float, ...] = ()
    times: tuple[float, ...] = ()
    shift: Wlf | None = None
    source: str = ""
    valid_temperatures: tuple[float, float] = (-math.inf, math.inf)  # refused outside

    @classmethod
    def constant(cls, shear_modulus: float) -> "Interlayer":
        return cls(f"{shear_modulus:g} MPa", shear_modulus, source="A constant shear modulus.")

    @property
    def instantaneous(self) -> float:
        return self.long_term + sum(self.moduli)

    def shift_factor(self, temperature: ArrayLike) -> FloatArray:
        """a_T: how many times slower the interlayer relaxes than at its reference temperature."""
        if self.shift is None:
            return np.ones(np.shape(temperature))
        return 10.0 ** self.shift.log_shift(temperature)

    def shear_modulus(self, time: ArrayLike, temperature: ArrayLike) -> FloatArray:
        """G after `time` under load. The arguments broadcast."""
        reduced = np.asarray(time, dtype=float) / self.shift_factor(temperature)
        decay = np.exp(np.multiply.outer(reduced, -1.0 / np.array(self.times)))
        return np.asarray(self.long_term + decay @ np.array(self.moduli))

    def scaled(self, stiffness: float = 1.0, time: float = 1.0) -> "Interlayer":
        """The same spectrum, `stiffness` times stiffer and `time` times slower."""
        return replace(
            self,
            long_term=self.long_term * stiffness,
            moduli=tuple(modulus * stiffness for modulus in self.moduli),
            times=tuple(tau * time for tau in self.times),
        )

    def require_valid_at(self, temperature: float) -> None:
        low, high = self.valid_temperatures
        if not low <= temperature <= high:
            raise InputError(
                f"{temperature:g} °C is outside the range of {self.name}, {low:g} to {high:g} °C. "
                "Correct the temperature, or use a material that covers it."
            )

    def range_warnings(self, temperature: float, duration: float) -> list[str]:
        """Sentences for a use outside the range that the material's data cover."""
        return []
