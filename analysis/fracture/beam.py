"""A simply supported beam of two plies under a uniform load."""

from dataclasses import dataclass

from analysis.fracture.materials import Bond, HighRate

ASSUMED_DELAMINATION = 8.0  # mm: the paper chose it, and no test stands behind it


@dataclass(frozen=True, kw_only=True)
class Beam:
    """In mm and MPa. The load acts on the top ply, and is given in N/mm of span."""

    top: float
    gap: float  # the interlayer's thickness
    bottom: float
    span: float
    width: float
    modulus: float = 70_000.0
    strength: float  # of the glass in tension, at a low strain rate
    high_rate: HighRate
    fragment: float = 10.0  # the distance from crack to crack
    delamination: float | Bond = ASSUMED_DELAMINATION  # at one crack, or the bond that sets it
    name: str = "beam"

    @property
    def yield_force(self) -> float:
        """The tension that the interlayer can carry, in N/mm of width."""
        return self.high_rate.yield_stress * self.gap

    def load_for(self, moment: float) -> float:
        """The load that gives this moment at mid-span, if the ends are free to slide."""
        return 8 * moment / self.span**2
