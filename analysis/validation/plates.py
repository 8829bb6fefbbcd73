"""Plates against López-Aenlle's plate paper, Amadio and Bedon, and classical solutions."""

import math
from collections.abc import Iterator
from dataclasses import replace

from analysis.laminate import Laminate
from analysis.materials.interlayer import Interlayer
from analysis.plate.compression import Compression
from analysis.plate.equivalent import equivalent_panel, zenkert_load
from analysis.plate.panel import Panel
from analysis.plate.path import deflection_under
from analysis.plate.plate import RIGID, Plate
from analysis.plate.shear import Shear
from analysis.validation.checks import Check, Departure, Evidence, Subject

_ANY = Interlayer.constant(1.0)  # each check passes its own shear modulus
_OVIEDO = Laminate((4.0, 0.38, 4.0), 72_000.0, _ANY, poisson=0.22)
_LUIBLE = Panel(
    laminate=Laminate((8.0, 1.52, 8.0), 70_000.0, _ANY, poisson=0.23), length=1000.0, width=1000.0
)

_DEPARTURES = (
    Departure(
        "López-Aenlle, Plates Eq. 61",
        "The interlayer's term lacks 1 − ν².",
        "It is there, as in the paper's Eq. 57.",
    ),
    Departure(
        "López-Aenlle, Plates Eqs. 92 and 93",
        "Five sine terms put k in shear 1 % too high for a square and 14 % at a/b = 3.",
        "The series is converged, and both its symmetric and antisymmetric modes are searched.",
    ),
    Departure(
        "López-Aenlle, Plates Eq. 53, in shear",
        "It keeps the monolithic plate's shape, which is on the unsafe side: 13 % for a "
        "4/0.38/4 plate 1 m square at G = 1 MPa.",
        "Each sine term takes its own rigidity. The paper's value is shown beside the result.",
    ),
    Departure(
        "Amadio and Bedon, Eq. 36",
        "The denominator's A_s term lacks b².",
        "It is there, and the load then equals López-Aenlle's Plates Eq. 53.",
    ),
    Departure(
        "Amadio and Bedon, Eqs. 39 and 41",
        "The distances z_i hold for equal plies only.",
        "They are measured from the neutral axis.",
    ),
    Departure("Amadio and Bedon, Eq. 45", "It has t_i for t_s.", "t_s is used."),
    Departure(
        "Amadio and Bedon, Eqs. 54 to 58",
        "Eq. 54 lacks a factor t, and its inverse is garbled.",
        "The root of the corrected Eq. 54 is found.",
    ),
    Departure(
        "Amadio and Bedon, Eq. 54, for a laminate",
        "It stretches the equivalent thickness, which is one for bending.",
        "The sum of the plies stretches. The paper's deflection is shown beside the result.",
    ),
)


def subject() -> Subject:
    checks = (*_table_4(), *_shear(), *_table_1(), *_closed_forms())
    return Subject("Plates and panels", checks, _DEPARTURES)


def _table_4() -> Iterator[Check]:
    source = "López-Aenlle, Plates Table 4"
    rows = ((1, 2, 1, 6.25, 12.34, 5), (2, 2, 1, 4, 4.93, 2), (2, 1, 2, 4, 19.74, 2))
    for length, width, m, k, psi_per_m2, k_psi in rows:
        loading = Compression(Plate(_OVIEDO, 1000.0 * length, 1000.0 * width))
        (found_k, psi), waves = loading.shape_factors(RIGID), loading.half_waves(RIGID)
        for name, expected, computed, tolerance, unit in (
            ("half-waves m", m, waves.along, 0.0, ""),
            ("half-waves n", 1, waves.across, 0.0, ""),
            ("k", k, found_k, 1e-9, ""),
            ("ψ_P", psi_per_m2, psi * 1e6, 1e-3, "1/m²"),
            ("k_ψ", k_psi, _k_psi(loading.plate, psi), 1e-9, ""),
        ):
            name = f"{name}, {length} × {width} m"
            yield Check(name, source, Evidence.PUBLISHED, expected, computed, tolerance, unit)
    relaxed = Compression(Plate(_OVIEDO, 2000.0, 1000.0)).half_waves(1.0).along
    name, source = "half-waves m, 2 × 1 m, G = 1 MPa", "López-Aenlle, Plates section 4.1"
    yield Check(name, source, Evidence.PUBLISHED, 3, relaxed, 0.0)


def _shear() -> Iterator[Check]:
    rows = (
        (1, 3, 9.4218, 3.930), (2, 3, 6.716, 2.568),
        (1, None, 9.3246, 3.925), (2, None, 6.546, 2.785),
    )  # fmt: skip
    for aspect, order, k, k_psi in rows:
        plate = Plate(_OVIEDO, 1000.0 * aspect, 1000.0)
        found_k, psi = Shear(plate, order).shape_factors(RIGID)
        case = f"in shear, a/b = {aspect}, {'five terms' if order else 'converged'}"
        source = f"López-Aenlle, Plates {'Eq. 93' if order else 'Eq. 88'}, worked separately"
        yield Check(f"k {case}", source, Evidence.REGRESSION, k, found_k, 2e-4)
        yield Check(f"k_ψ {case}", source, Evidence.REGRESSION, k_psi, _k_psi(plate, psi), 3e-4)


def _table_1() -> Iterator[Check]:
    printed, worked = "Amadio and Bedon, Table 1", "Amadio and Bedon, Eq. {}, worked separately"
    rows = (
        (0.81, 11.14, 11.151, 337.5),
        (0.76, 11.09, 11.096, 332.5),
        (0.84, 11.18, 11.184, 340.5),
    )
    for modulus, in_table, thickness, load in rows:
        equivalent = equivalent_panel(_LUIBLE, modulus)
        name, found = f"t_eq, 8/1.52/8, G = {modulus} MPa", equivalent.laminate.thickness
        # G is printed to two digits, which leaves 0.05 % of t_eq open; t_eq is cut off at four.
        yield Check(name, printed, Evidence.PUBLISHED, in_table, found, 1.5e-3, "mm")
        yield Check(name, worked.format(44), Evidence.REGRESSION, thickness, found, 1e-4, "mm")
        name, found = f"N_cr, 8/1.52/8, G = {modulus} MPa", zenkert_load(_LUIBLE.plate, 1, modulus)
        yield Check(name, worked.format(36), Evidence.REGRESSION, load, found, 2e-4, "N/mm")


def _closed_forms() -> Iterator[Check]:
    unequal = replace(_OVIEDO, layers=(4.0, 0.76, 8.0))
    for laminate, length in ((_LUIBLE.laminate, 1000.0), (unequal, 2500.0)):
        loading = Compression(Plate(laminate, length, 1000.0))
        yield Check(
            f"N_crit, {'/'.join(f'{t:g}' for t in laminate.layers)}, {length / 1000:g} × 1 m",
            "Zenkert's sandwich plate (Amadio and Bedon, Eq. 36)",
            Evidence.INDEPENDENT,
            zenkert_load(loading.plate, loading.half_waves(0.81).along, 0.81),
            float(loading.critical_load(0.81)),
            1e-9,
            "N/mm",
        )
    k, _ = Compression(Plate(_OVIEDO, 2000.0, 2000.0), ratio=1.0).shape_factors(RIGID)
    yield Check("k, square, N_y = N_x", "Exact solution", Evidence.INDEPENDENT, 2.0, k, 1e-9)

    panel, deflection, bow = equivalent_panel(_LUIBLE, 0.81), 10.0, 1.0
    yield Check(
        "Deflection after buckling, 8/1.52/8, from a bow of 1 mm",
        "Amadio and Bedon, Eq. 54, corrected",
        Evidence.REGRESSION,
        deflection,
        deflection_under(panel, _equation_54(panel, deflection, bow), bow, 0.0),
        1e-9,
        "mm",
    )


def _equation_54(panel: Panel, w: float, w0: float) -> float:
    t, nu = panel.laminate.thickness, panel.laminate.poisson
    braces = math.pi**2 * (1 / (3 * (1 - nu**2)) + (w**2 + 3 * w * w0 + 2 * w0**2) / (8 * t**2))
    return panel.laminate.modulus * panel.width * t**3 / panel.length**2 * braces * w / (w + w0)


def _k_psi(plate: Plate, psi: float) -> float:
    return psi * (plate.width / math.pi) ** 2
