"""The columns that the checks are made on, and the names of their sources."""

from analysis.column.column import Column
from analysis.column.supports import SUPPORTS
from analysis.laminate import Laminate
from analysis.materials.builtin import PVB_OVIEDO
from analysis.materials.interlayer import Interlayer

LOPEZ_AENLLE = "López-Aenlle, Columns"
AMADIO_BEDON = "Amadio and Bedon"
SEPARATE_CODE = "Same equations, worked separately"


def paper_specimen(length: float, interlayer: Interlayer = PVB_OVIEDO) -> Column:
    """The specimen of López-Aenlle et al."""
    laminate = Laminate((2.9, 0.38, 2.9), 72_000.0, interlayer)
    return Column(laminate=laminate, length=length, width=100.0, temperature=24.0)


def elastic_column(
    layers: tuple[float, ...],
    length: float,
    shear_modulus: float,
    *,
    width: float = 100.0,
    modulus: float = 72_000.0,
    supports: str = "pinned-pinned",
) -> Column:
    laminate = Laminate(layers, modulus, Interlayer.constant(shear_modulus))
    return Column(laminate=laminate, length=length, width=width, supports=SUPPORTS[supports])


def lay_up(layers: tuple[float, ...]) -> str:
    return "/".join(f"{layer:g}" for layer in layers)
