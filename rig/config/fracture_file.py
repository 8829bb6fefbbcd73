"""The file of `glassrig fracture`: a beam, and what its materials do under a blast."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import model_validator

from analysis.errors import InputError
from analysis.fracture.beam import ASSUMED_DELAMINATION, Beam
from analysis.fracture.materials import DYNAMIC_STRENGTH, STRAIN_RATES, Bond, HighRate
from analysis.fracture.stages import require_four_stages
from analysis.materials.glass import CHARACTERISTIC_STRENGTH
from rig.config.quantities import Size, Thickness, within
from rig.config.specimen_table import LEAST_SLENDERNESS, Name
from rig.config.tables import FORMAT_VERSION, FormatVersion, KeyProblemError, Table, read_table

_Strength = Annotated[float | None, within("MPa", 1, 1000)]


class _BeamTable(Table):
    name: Name = "beam"
    span: Size
    width: Size
    layers: tuple[Thickness, ...]
    modulus: Annotated[float, within("MPa", 40_000, 100_000)] = Beam.modulus
    glass: Literal["annealed", "heat-strengthened", "toughened"]
    strength: _Strength = None
    fragment: Size = Beam.fragment
    delamination: Annotated[float | None, within("mm", 0.01, 20_000)] = None

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if len(self.layers) != 3:
            raise KeyProblemError(
                "layers", "The model is for two plies. List the top ply, interlayer and bottom ply."
            )
        if self.span < LEAST_SLENDERNESS * sum(self.layers):
            raise KeyProblemError(
                "span",
                f"{self.span:g} mm is under {LEAST_SLENDERNESS} times the thickness of "
                f"{sum(self.layers):g} mm, too stocky for a beam. Check both, and their units.",
            )
        if self.fragment > self.span / 2:
            raise KeyProblemError(
                "fragment", f"The hinge needs a crack: give at most {self.span / 2:g} mm."
            )
        if (self.delamination or 0) > self.fragment:
            raise KeyProblemError(
                "delamination", f"It ends at the next crack: give at most {self.fragment:g} mm."
            )
        return self


class _HighRateTable(Table):
    strength: _Strength = None
    strain_rate: Annotated[float | None, within("1/s", *STRAIN_RATES)] = None
    shear_modulus: Annotated[float | None, within("MPa", 1, 2000)] = None
    cracked_modulus: Annotated[float | None, within("MPa", 10, 20_000)] = None
    yield_stress: Annotated[float | None, within("MPa", 0.1, 200)] = None
    failure_strain: Annotated[float | None, within("%", 1, 500)] = None

    def properties(self, glass: str) -> HighRate:
        given = self.model_dump(exclude_none=True)
        if self.failure_strain is not None:
            given["failure_strain"] = self.failure_strain / 100
        return replace(HighRate(DYNAMIC_STRENGTH[glass]), **given)


class _BondTable(Table):
    shear_stress: Annotated[float, within("MPa", 0.001, 100)]
    fracture_energy: Annotated[float, within("J/m^2", 0.1, 100_000)]

    @property
    def bond(self) -> Bond:
        return Bond(self.shear_stress, self.fracture_energy / 1000)


class _FractureFile(Table):
    format: FormatVersion = FORMAT_VERSION
    beam: _BeamTable
    high_rate: _HighRateTable = _HighRateTable()
    bond: _BondTable | None = None

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.bond and self.beam.delamination:
            raise KeyProblemError("bond", "This sets the delamination too. Give one of the two.")
        beam = self.build()
        if beam.high_rate.failure_strain <= beam.high_rate.yield_strain:
            raise InputError(
                f"The interlayer would tear before it yields, at {beam.high_rate.yield_strain:.1%}."
                " Check failure_strain, yield_stress and cracked_modulus in [high_rate]."
            )
        require_four_stages(beam)
        return self

    def build(self) -> Beam:
        table = self.beam
        top, gap, bottom = table.layers
        loose = table.delamination or min(ASSUMED_DELAMINATION, table.fragment)
        return Beam(
            name=table.name,
            top=top,
            gap=gap,
            bottom=bottom,
            span=table.span,
            width=table.width,
            modulus=table.modulus,
            strength=table.strength or CHARACTERISTIC_STRENGTH[table.glass],
            high_rate=self.high_rate.properties(table.glass),
            fragment=table.fragment,
            delamination=loose if self.bond is None else self.bond.bond,
        )


def read_beam(path: Path) -> Beam:
    return read_table(path, _FractureFile).build()
