"""Glass and PVB under a blast. The defaults are those of the paper's Tables 1, 2 and 4."""

import math
from dataclasses import dataclass

# Tensile strength in MPa at a high strain rate: the low end of each range in Table 1.
DYNAMIC_STRENGTH = {"annealed": 80.0, "heat-strengthened": 100.0, "toughened": 180.0}
STRAIN_RATES = (1e-5, 100.0)  # 1/s: the range of Eq. 1

_STATIC_CRUSHING_STRENGTH = 248.0
_INTERLAYER_POISSON = 0.49


@dataclass(frozen=True)
class HighRate:
    """In MPa. The cracked values are those of the interlayer with its fragments attached."""

    strength: float
    strain_rate: float = 10.0  # 1/s
    shear_modulus: float = 178.0
    cracked_modulus: float = 1700.0
    yield_stress: float = 17.0
    failure_strain: float = 0.2

    @property
    def crushing_strength(self) -> float:
        """Of the glass, Eq. 1."""
        return _STATIC_CRUSHING_STRENGTH * (1.189 + 0.049 * math.log(self.strain_rate))

    @property
    def yield_strain(self) -> float:
        return self.yield_stress / self.cracked_modulus

    @property
    def interlayer_modulus(self) -> float:
        """Young's modulus while a ply is still whole."""
        return 2 * (1 + _INTERLAYER_POISSON) * self.shear_modulus


@dataclass(frozen=True)
class Bond:
    """Between glass and interlayer."""

    shear_stress: float  # τ, MPa
    fracture_energy: float  # Γ0, N/mm

    def delamination(self, tension: float, opening: float) -> float:
        """The length that comes loose at a crack, under `tension` in N/mm of width. Eq. 6.

        Of its two roots this is the smaller, which grows from zero as the crack opens.
        """
        friction, peeling = self.shear_stress * opening, 2 * self.fracture_energy
        root = math.sqrt(peeling * (peeling + 2 * friction))
        return 2 * tension * opening / (friction + peeling + root)
