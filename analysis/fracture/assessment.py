"""Every stage of one beam, and where the model is stretched."""

from dataclasses import dataclass
from typing import Literal

from analysis.fracture.beam import Beam
from analysis.fracture.elastic import deflection_with_shear, free_response, restrained_response
from analysis.fracture.materials import HighRate
from analysis.fracture.plastic import (
    free_collapse,
    loose_length,
    restrained_collapse,
    restrained_opening,
    slack,
)
from analysis.fracture.response import Response
from analysis.fracture.stages import (
    Capacity,
    first_yield,
    high_rate_sections,
    low_rate_sections,
    plastic_hinge,
    require_four_stages,
)

Rate = Literal["high", "low"]

TESTED_GAP, TESTED_FRAGMENT = 1.52, 10.0  # mm: the specimens behind the default cracked values
BLAST_RATES = (7.6, 30.0)  # 1/s: measured in cracked panels, as the paper reports
SMALL_SAG = 0.1  # of the span: up to here the small-angle formulas are within 2 %
NOTABLE_SHEAR = 0.05  # of the deflection


@dataclass(frozen=True)
class Stage:
    number: int
    rate: Rate
    capacity: Capacity
    free: Response
    restrained: Response | None  # the model has none for stage 3

    @property
    def gain(self) -> float | None:
        """How many times more load the stage carries between held ends."""
        return None if self.restrained is None else self.restrained.last_load / self.free.last_load


@dataclass(frozen=True)
class Assessment:
    beam: Beam
    stages: tuple[Stage, ...]  # at a low rate, a laminate with both plies broken carries nothing
    deflection_with_shear: float
    delamination: float  # at each crack, when the restrained beam tears

    def stage(self, number: int, rate: Rate = "high") -> Stage:
        return next(s for s in self.stages if (s.number, s.rate) == (number, rate))

    @property
    def warnings(self) -> list[str]:
        return _material_warnings(self.beam) + _response_warnings(self)


def assess(beam: Beam) -> Assessment:
    require_four_stages(beam)
    yielding, string = first_yield(beam), restrained_collapse(beam)
    stages = (
        *_glass_stages(beam, "high"),
        Stage(3, "high", yielding, free_response(beam, yielding), None),
        Stage(4, "high", plastic_hinge(beam), free_collapse(beam), string),
        *_glass_stages(beam, "low"),
    )
    loose = loose_length(beam, restrained_opening(beam, string.last_deflection))
    return Assessment(beam, stages, deflection_with_shear(beam), loose)


def _glass_stages(beam: Beam, rate: Rate) -> list[Stage]:
    sections = high_rate_sections(beam) if rate == "high" else low_rate_sections(beam)
    return [
        Stage(n, rate, s.capacity, free_response(beam, s.capacity), restrained_response(beam, s))
        for n, s in enumerate(sections, start=1)
    ]


def _material_warnings(beam: Beam) -> list[str]:
    found, rate = [], beam.high_rate
    if beam.gap < TESTED_GAP:
        found.append(
            f"Interlayers under {TESTED_GAP} mm tore without yielding in tests. At "
            f"{beam.gap:g} mm, stage 4 may never develop."
        )
    default = HighRate(rate.strength)
    if (rate.yield_stress, rate.cracked_modulus) == (default.yield_stress, default.cracked_modulus):
        low, high = BLAST_RATES
        if not low <= rate.strain_rate <= high:
            found.append(
                f"The default interlayer is for a blast's {low:g} to {high:g} 1/s, not "
                f"{rate.strain_rate:g} 1/s. Give `yield_stress` and `cracked_modulus` at that rate."
            )
        if beam.fragment != TESTED_FRAGMENT or beam.gap > TESTED_GAP:
            found.append(
                f"The default `yield_stress` and `cracked_modulus` were measured on {TESTED_GAP} "
                f"mm of PVB with {TESTED_FRAGMENT:g} mm fragments. Stages 3 and 4 extrapolate them."
            )
    return found


def _response_warnings(result: Assessment) -> list[str]:
    found, beam = [], result.beam
    shear = result.deflection_with_shear / result.stage(1).free.last_deflection - 1
    if shear > NOTABLE_SHEAR:
        found.append(
            f"On this span the interlayer's shear adds {100 * shear:.0f} % to the deflection of "
            f"stage 1. Its capacity takes the section as monolithic, which holds up to "
            f"{100 * NOTABLE_SHEAR:.0f} %, so it is on the unsafe side."
        )
    responses = [r for s in result.stages for r in (s.free, s.restrained) if r is not None]
    sag = max(response.last_deflection for response in responses) / beam.span
    if sag > SMALL_SAG:
        found.append(
            f"The deflection reaches {sag:.2f} of the span. The formulas take angles as small, "
            f"which holds up to {SMALL_SAG:g}; treat values beyond that as estimates."
        )
    if result.delamination >= beam.fragment:
        found.append(
            f"The delamination spans a whole fragment, {beam.fragment:g} mm, so glass may come "
            "loose before the interlayer tears."
        )
    if result.stage(4).free.last_deflection <= slack(beam):
        found.append(
            "So little interlayer comes loose that the hinge tears before held ends take any "
            f"tension, which needs {slack(beam):.2g} mm of deflection. The failure is brittle."
        )
    return found
