"""The built-in interlayers, and the design strength of glass."""

from collections.abc import Iterator
from dataclasses import replace

from analysis.design.strength import design_strength, duration_factor
from analysis.materials.builtin import PVB_BUTACITE, PVB_OVIEDO
from analysis.materials.glass import CHARACTERISTIC_STRENGTH
from analysis.validation.checks import Check, Departure, Evidence, Subject
from analysis.validation.columns import PAPER_LOADS
from analysis.validation.specimens import AMADIO_BEDON, SEPARATE_CODE, paper_specimen

_DURATIONS = {"3 s": 3.0, "1 day": 86_400.0, "1 month": 30 * 86_400.0, "1 year": 365 * 86_400.0}

_PRINTED_MODULI = (("3 s", 20, 8.06), ("3 s", 30, 0.971), ("1 year", 50, 0.052))
_RECOMPUTED_MODULI = (("3 s", 20, 8.057), ("3 s", 30, 0.970))
# The four cells of the NCSEA table that the model does not meet: the table's G, and the model's.
_STIFFER_CELLS = (
    ("1 day", 40, 0.234, 0.052),
    ("1 month", 20, 0.372, 0.326),
    ("1 month", 30, 0.069, 0.052),
    ("1 year", 20, 0.266, 0.187),
)


def subject() -> Subject:
    departure = Departure(
        "López-Aenlle, Plates Table 3",
        "With its G0 = 369.6 MPa the loads of the paper on columns come out 4 % low.",
        "pvb-oviedo has G0 = 413.4 MPa.",
    )
    return Subject(
        "Materials",
        (*_butacite(), *_oviedo(), *_glass()),
        (departure,),
        note=(
            "The two other readings of pvb-oviedo show how much hangs on the scale and the order "
            "that were chosen for it. The text of EN 16612 was not seen."
        ),
    )


def _butacite() -> Iterator[Check]:
    def check(
        duration: str, temperature: float, expected: float, source: str, kind: Evidence
    ) -> Check:
        modulus = float(PVB_BUTACITE.shear_modulus(_DURATIONS[duration], temperature))
        name = f"pvb-butacite: G({duration}, {temperature} °C)"
        return Check(name, source, kind, expected, modulus, 0.007, "MPa")

    for point in _PRINTED_MODULI:
        yield check(*point, f"{AMADIO_BEDON}, Fig. 2", Evidence.PUBLISHED)
    for point in _RECOMPUTED_MODULI:
        yield replace(check(*point, SEPARATE_CODE, Evidence.REGRESSION), tolerance=0.001)
    for duration, temperature, table, model in _STIFFER_CELLS:
        yield check(duration, temperature, model, SEPARATE_CODE, Evidence.REGRESSION)
        yield replace(
            check(duration, temperature, table, "NCSEA table", Evidence.PUBLISHED),
            open_difference=(
                "The table, as structuralglass 0.0.3 carries it, is stiffer than the model in 4 of "
                "its 24 cells. The model is on the safe side."
            ),
        )


def _oviedo() -> Iterator[Check]:
    long_term, name = PVB_OVIEDO.long_term, "pvb-oviedo: long-term G"
    yield Check(name, SEPARATE_CODE, Evidence.REGRESSION, 0.18935, long_term, 1e-4, "MPa")
    by_size = replace(PVB_OVIEDO, moduli=tuple(sorted(PVB_OVIEDO.moduli, reverse=True)))
    for reading, spectrum, instantaneous, shortfalls in (
        ("G0 = 369.6 MPa", PVB_OVIEDO, 369.6, (4.2, 4.1, 4.1, 3.8)),
        ("sorted weights and G0 = 424.75 MPa", by_size, 424.75, (9.4, 14.5, 5.9, 10.2)),
    ):
        interlayer = spectrum.scaled(instantaneous / spectrum.instantaneous)
        for (length, time, printed, _), shortfall in zip(PAPER_LOADS, shortfalls, strict=True):
            share = 100 * float(paper_specimen(length, interlayer).critical_load(time)) / printed
            name = f"pvb-oviedo with {reading}: share of the paper's {printed} N"
            yield Check(name, SEPARATE_CODE, Evidence.REGRESSION, 100 - shortfall, share, 1e-3, "%")


def _glass() -> Iterator[Check]:
    source, kind = "EN 16612's formula, worked separately", Evidence.REGRESSION
    yield Check("k_mod for 10 min", source, kind, 0.7416, duration_factor(600), 1e-4)
    for glass, expected in (
        ("annealed", 18.54),
        ("heat-strengthened", 39.37),
        ("toughened", 81.04),
    ):
        strength = design_strength(CHARACTERISTIC_STRENGTH[glass], 600, "polished")
        name = f"Design strength for 10 min, {glass}, polished edges"
        yield Check(name, source, kind, expected, strength, 3e-4, "MPa")
