"""The [specimen] table of a test file."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from analysis.column.column import Column
from analysis.column.supports import SUPPORTS
from analysis.errors import InputError, suggest
from analysis.laminate import Laminate
from analysis.materials.builtin import BUILT_IN
from analysis.materials.glass import CHARACTERISTIC_STRENGTH
from analysis.materials.interlayer import Interlayer
from analysis.specimen import Specimen
from rig.config.quantities import Length, Size, Temperature, Thickness, parse_quantity, within
from rig.config.tables import KeyProblemError, Table

LEAST_SLENDERNESS = 10  # length over thickness, below which beam theory does not hold


def _odd_count(layers: tuple[float, ...]) -> tuple[float, ...]:
    Laminate(layers, 1.0, Interlayer.constant(1.0))
    return layers


class LaminateTable(Table):
    """The keys that describe a section, in any file that has one."""

    layers: Annotated[tuple[Thickness, ...], Field(max_length=41), AfterValidator(_odd_count)]
    modulus: Annotated[float, within("MPa", 500, 1e6)] = 70_000.0
    poisson: Annotated[float, Field(ge=0, lt=0.5)] = 0.22
    glass: Literal["annealed", "heat-strengthened", "toughened"] | None = None
    interlayer: str | None = None
    temperature: Temperature | None = None

    @property
    def strength(self) -> float | None:
        return None if self.glass is None else CHARACTERISTIC_STRENGTH[self.glass]

    def laminate(self, folder: Path, interlayer: Interlayer | None = None) -> Laminate:
        """A material file is looked for in `folder`, unless `interlayer` stands in for it."""
        if len(self.layers) == 1:
            return Laminate(self.layers, self.modulus, None, self.poisson)
        try:
            if interlayer is None and self.interlayer is not None:
                interlayer = find_interlayer(self.interlayer, folder)
            laminate = Laminate(self.layers, self.modulus, interlayer, self.poisson)
        except InputError as error:
            raise KeyProblemError("interlayer", str(error)) from None
        try:
            if self.temperature is not None:
                laminate.material.require_valid_at(self.temperature)
            elif laminate.material.moduli:
                raise InputError('This is missing, and the interlayer needs it. Add "24 degC".')
        except InputError as error:
            raise KeyProblemError("temperature", str(error)) from None
        return laminate


class SpecimenTable(LaminateTable):
    name: Annotated[str, Field(min_length=1, max_length=200, coerce_numbers_to_str=True)] = (
        "specimen"
    )
    length: Size
    width: Size
    supports: Literal["pinned-pinned", "fixed-pinned", "fixed-fixed", "fixed-free"] = (
        "pinned-pinned"
    )
    eccentricity: Annotated[float, within("mm", 0, 100)] = 0.0
    laser_position: Length | None = None

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.length < LEAST_SLENDERNESS * sum(self.layers):
            raise KeyProblemError(
                "length",
                f"{self.length:g} mm is under {LEAST_SLENDERNESS} times the thickness of "
                f"{sum(self.layers):g} mm, too stocky to buckle. Check both, and their units.",
            )
        end = self.length * (1.0 if self.supports == "fixed-free" else 0.9)
        if self.laser_position is not None and not self.length / 10 <= self.laser_position <= end:
            raise KeyProblemError(
                "laser_position",
                f"Put the laser from {self.length / 10:g} to {end:g} mm along the specimen; "
                "nearer a support it sees too little.",
            )
        return self

    def specimen(self, folder: Path, interlayer: Interlayer | None = None) -> Specimen:
        return Column(
            name=self.name,
            laminate=self.laminate(folder, interlayer),
            length=self.length,
            width=self.width,
            temperature=20.0 if self.temperature is None else self.temperature,
            strength=self.strength,
            supports=SUPPORTS[self.supports],
            eccentricity=self.eccentricity,
            laser_position=self.laser_position,
        )


def find_interlayer(name: str, folder: Path) -> Interlayer:
    """A built-in name, a material file in `folder`, or a constant shear modulus."""
    if name.strip().lower() in BUILT_IN:
        return BUILT_IN[name.strip().lower()]
    path = folder / name.replace("\\", "/")
    if path.suffix.lower() == ".toml":
        from rig.config.material_file import read_material

        return read_material(path)
    if name.strip()[:1].isalpha():
        raise InputError(
            f'"{name}" is not a built-in interlayer, a .toml file or a modulus such as "1 MPa". '
            + suggest(name, BUILT_IN)
        )
    if (modulus := parse_quantity(name, "MPa")) <= 0:
        raise InputError("A shear modulus must be above zero.")
    return Interlayer.constant(modulus)
