"""Cracked laminates against the 6/1.52/6 beams of Angelides, Talbot and Overend."""

from collections.abc import Iterator
from dataclasses import replace

from analysis.fracture.assessment import assess
from analysis.fracture.beam import Beam
from analysis.fracture.elastic import restrained_response
from analysis.fracture.materials import HighRate
from analysis.fracture.plastic import load_gain, slack
from analysis.fracture.stages import crushed_depth, high_rate_sections
from analysis.validation.checks import Check, Departure, Evidence, Subject

PAPER_BEAM = Beam(
    top=6.0, gap=1.52, bottom=6.0, span=1000.0, width=55.0, strength=45.0, high_rate=HighRate(80.0)
)

_WORKED = "Angelides et al., {}, worked separately"
_OPEN_GAIN = (
    "The paper's own method, one sine term, gives 2.06 and 9.47. Half its membrane term in the "
    "equilibrium would give 1.37 and 4.94, so the printed gains may hold a slip."
)
_DEPARTURES = (
    Departure(
        "Angelides et al., Eq. 1",
        "It writes log, but base 10 gives 307 MPa where the paper has 323.",
        "The logarithm is natural.",
    ),
    Departure(
        "Angelides et al., Eq. 2",
        "The paper solves it with one sine term, which cannot give the bending of a uniform load.",
        "The series is converged.",
    ),
    Departure(
        "Angelides et al., Eq. 4",
        "Its first branch holds only from W = t_g − 2 y4. Below that it gives up to 6 p_c.",
        "The load is p_c until then.",
    ),
    Departure(
        "Angelides et al., Eq. 6",
        "It has two roots, and the paper does not choose.",
        "The smaller is taken, which grows from zero as the crack opens.",
    ),
    Departure(
        "Angelides et al., Eq. A6",
        "Its bending strain is negative at small deflections.",
        "Up to W = t_g the hinge opens by Eq. 7a, which meets Eq. 5 there.",
    ),
)


def subject() -> Subject:
    checks = (*_capacities(), *_table_5(), *_plastic(), *_restraint())
    return Subject("Cracked laminates", checks, _DEPARTURES)


def _capacities() -> Iterator[Check]:
    name, crushing = "Crushing strength at 10 1/s", PAPER_BEAM.high_rate.crushing_strength
    yield Check(name, "Angelides et al., Table 4", Evidence.PUBLISHED, 323, crushing, 2e-3, "MPa")
    yield Check(name, _WORKED.format("Eq. 1"), Evidence.REGRESSION, 322.85, crushing, 2e-5, "MPa")
    result, source = assess(PAPER_BEAM), _WORKED.format("Table 3")
    for stage, expected in (
        (result.stage(1), 133_857),
        (result.stage(2), 26_706),
        (result.stage(3), 8299),
        (result.stage(4), 9532),
        (result.stage(1, "low"), 29_700),
    ):
        name, moment = f"M{stage.number} at a {stage.rate} rate", stage.capacity.moment
        yield Check(name, source, Evidence.REGRESSION, expected, moment, 1e-4, "N·mm")
    yield Check("y4", source, Evidence.REGRESSION, 0.16, crushed_depth(PAPER_BEAM), 1e-3, "mm")


def _table_5() -> Iterator[Check]:
    for span, simple, with_shear in (
        (200.0, (0.70, 0.704), (0.94, 0.943)),
        (1000.0, (17.61, 17.61), (17.87, 17.87)),
    ):
        result = assess(replace(PAPER_BEAM, span=span))
        for method, (printed, worked), found in (
            ("simple bending", simple, result.stage(1).free.last_deflection),
            ("effective thickness", with_shear, result.deflection_with_shear),
        ):
            name, source = f"Deflection, L = {span:g} mm, {method}", "Angelides et al., Table 5"
            rounding = 0.005 / printed
            yield Check(name, source, Evidence.PUBLISHED, printed, found, rounding, "mm")
            if worked != printed:
                source = _WORKED.format("Table 5")
                yield Check(name, source, Evidence.REGRESSION, worked, found, rounding / 10, "mm")


def _plastic() -> Iterator[Check]:
    beam, source = PAPER_BEAM, _WORKED.format("Eq. 4")
    yield Check(
        "Held ends start to pull", source, Evidence.REGRESSION, 5.68, slack(beam), 1e-3, "mm"
    )
    for sag, gain in ((5.68, 1.0), (beam.top, 1.455)):
        found = float(load_gain(beam, sag))
        yield Check(f"p/p_c at {sag:g} mm", source, Evidence.REGRESSION, gain, found, 5e-4)


def _restraint() -> Iterator[Check]:
    result, sections = assess(PAPER_BEAM), high_rate_sections(PAPER_BEAM)
    for number, printed, one_term in ((1, 1.4, 2.06), (2, 4.8, 9.47)):
        stage, name = result.stage(number), f"Gain from held ends, stage {number}"
        sine = restrained_response(PAPER_BEAM, sections[number - 1], terms=1)
        found, source = sine.last_load / stage.free.last_load, _WORKED.format("Eq. 2")
        yield Check(f"{name}, one sine term", source, Evidence.REGRESSION, one_term, found, 2.5e-3)
        source, rounding = "Angelides et al., section 4.2", 0.05 / printed
        yield Check(name, source, Evidence.PUBLISHED, printed, stage.gain, rounding, "", _OPEN_GAIN)
