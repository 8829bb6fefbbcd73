"""A load-deflection curve."""

from dataclasses import dataclass

from analysis.arrays import FloatArray


@dataclass(frozen=True, eq=False)
class Response:
    """It ends where its stage does. Deflection is at mid-span."""

    deflection: FloatArray  # mm
    load: FloatArray  # N/mm of span
    tension: float = 0.0  # N: what each support must hold in the beam's plane, at the end

    @property
    def last_load(self) -> float:
        return float(self.load[-1])

    @property
    def last_deflection(self) -> float:
        return float(self.deflection[-1])
