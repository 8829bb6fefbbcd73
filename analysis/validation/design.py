"""Effective thickness in bending, and the second-order response that design checks."""

import math
from collections.abc import Iterator
from dataclasses import replace

from analysis.column.bending import second_order
from analysis.column.models import WOLFEL_BENNISON, one_wave
from analysis.validation.checks import Check, Departure, Evidence, Subject
from analysis.validation.specimens import AMADIO_BEDON, elastic_column, lay_up

# Layers, G, span; then Γ, and the thickness for deflection and for each ply's stress.
_WOLFEL_BENNISON = (
    ((7.42, 1.52, 5.56), 0.44, 1000, (0.116855, 9.533044, 10.265067, 11.431052)),
    ((4, 0.38, 4), 1, 700, (0.483653, 7.051901, 7.570776, 7.570776)),
)

_DEPARTURES = (
    Departure(
        f"{AMADIO_BEDON}, Eqs. 8 to 10",
        "They add the ply force to the stress of a solid section, and count the bow as curvature. "
        "With a rigid interlayer that is too high, and with a soft one too low.",
        "The stress in each ply, from its own force and curvature.",
    ),
    Departure(
        f"{AMADIO_BEDON}, Eqs. 19 to 21",
        "They lack a factor L0², a plus sign, and the 8 in q L0² / 8.",
        "The exact series for a uniform load, which gives Eq. 1 at q = 0.",
    ),
    Departure(
        f"{AMADIO_BEDON}, Eq. 59",
        "It limits the added deflection of a panel, where Eq. 23 limits a column's whole bow.",
        "The whole bow is limited for both, which is on the safe side.",
    ),
)


def subject() -> Subject:
    return Subject("Bending and design", (*_wolfel_bennison(), *_beam_column()), _DEPARTURES)


def _wolfel_bennison() -> Iterator[Check]:
    names = ("Γ", "h for deflection", "h for the stress of ply 1", "h for the stress of ply 2")
    for layers, modulus, span, expected in _WOLFEL_BENNISON:
        laminate = elastic_column(layers, span, modulus, modulus=71_700.0).laminate
        slack, found, rigid = (
            one_wave(laminate, span, shear, WOLFEL_BENNISON) for shear in (0.0, modulus, 1e30)
        )
        gained, most = (
            thickness.deflection**3 - slack.deflection**3 for thickness in (found, rigid)
        )
        computed = (gained / most, found.deflection, *found.stress)
        for name, theirs, ours in zip(names, expected, computed, strict=True):
            case = f"Wölfel-Bennison, {lay_up(layers)} over {span} mm, G = {modulus} MPa: {name}"
            unit = "" if name == "Γ" else "mm"
            yield Check(
                case, "structuralglass 0.0.3", Evidence.INDEPENDENT, theirs, ours, 1e-5, unit
            )


def _beam_column() -> Iterator[Check]:
    """A solid bar at 70 % of its critical load, for which the differential equation is solved."""
    length, width, depth, modulus = 1000.0, 100.0, 10.0, 70_000.0
    bar = elastic_column((depth,), length, 0.0, width=width, modulus=modulus)
    stiffness = modulus * width * depth**3 / 12
    force = 0.7 * math.pi**2 * stiffness / length**2
    k = math.sqrt(force / stiffness)
    secant, tangent = 1 / math.cos(k * length / 2), math.tan(k * length / 2)
    for case, bent, first_order, moment in (
        ("eccentricity 2 mm", second_order(replace(bar, eccentricity=2), 0, force, 0), 2 * force,
         2 * force * secant),
        ("line load 0.1 N/mm", second_order(bar, 0, force, 0, line_load=0.1), 0.1 * length**2 / 8,
         0.1 * (secant - 1) / k**2),
        ("point load 50 N", second_order(bar, 0, force, 0, point_load=50), 50 * length / 4,
         50 * tangent / (2 * k)),
    ):  # fmt: skip
        assert bent is not None
        stress = moment / (width * depth**2 / 6) - force / (width * depth)
        for what, exact, computed, unit in (
            ("deflection", (moment - first_order) / force, bent.deflection, "mm"),
            ("stress", stress, float(bent.stresses[0]), "MPa"),
        ):
            name = f"Solid bar at 0.7 P_crit, {case}: {what}"
            yield Check(name, "Exact solution", Evidence.INDEPENDENT, exact, computed, 1e-4, unit)
