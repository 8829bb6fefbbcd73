"""The critical load of a column, against tests and printed values."""

from collections.abc import Iterator

from analysis.validation.checks import Check, Departure, Evidence, Subject
from analysis.validation.specimens import (
    AMADIO_BEDON,
    LOPEZ_AENLLE,
    SEPARATE_CODE,
    elastic_column,
    lay_up,
    paper_specimen,
)

_HANDBOOK = "Handbook"

# Length, time, what was measured then, and the force.
_MEASURED = (
    (700, 672, "peak force", 1450),
    (500, 104, "peak force", 2420),
    (500, 1480, "held force at fracture", 2100),
)
# Length, time, the paper's load, and that of the same formula on pvb-oviedo.
PAPER_LOADS = (
    (700, 672, 1420, 1417.8),
    (700, 7400, 1300, 1300.8),
    (500, 104, 2360, 2359.6),
    (500, 1550, 2100, 2101.0),
)
# Layers, length, width, G and the load, with E = 70 GPa.
_ELASTIC = (
    ((5, 1.52, 5), 3000, 200, 8.06, 1894.5),
    ((5, 1.52, 5), 3000, 200, 0.971, 1574.5),
    ((5, 1.52, 5), 3000, 200, 0.052, 566.7),
    ((4, 0.76, 8), 1200, 100, 1, 5267.2),
    ((6, 0.76, 8, 0.76, 6), 1500, 200, 1, 23319.8),
)

_DEPARTURES = (
    Departure(
        f"{LOPEZ_AENLLE}, Y in the nomenclature",
        "It lacks H3.",
        "Y = H0² H1 H3 / (I_T (H1 + H3)).",
    ),
    Departure(f"{LOPEZ_AENLLE}, Eq. 11", "Its function ξ is not given.", "It is left out."),
    Departure(f"{LOPEZ_AENLLE}, Eq. 38", "Its dimensions are wrong.", "Eq. 34 is used."),
    Departure(
        f"{LOPEZ_AENLLE}, the 500 mm ramp",
        "t_crit is given as both 104 s and 115 s.",
        "104 s, which fits 2360 N.",
    ),
    Departure(
        f"{LOPEZ_AENLLE}, 25 to 30 MPa",
        "This stress treats the section as monolithic.",
        "The ply stress: 18.5 MPa at 7 mm, and 45 MPa where the 500 mm specimen broke.",
    ),
    Departure(
        "López-Aenlle, Plates Eqs. 9 and 10 and Table 1",
        "I_f is said to be of one face, θ has its root inverted, and γ of a point load diverges.",
        "Newmark's exact solution, which they equal with I_f of both faces and γ = 1 − tanh θ / θ.",
    ),
    Departure(f"{_HANDBOOK}, Eq. 5.3", "The cosine's argument is wrong.", "(π/2) √(N / N_cr)."),
    Departure(
        f"{_HANDBOOK}, Eq. 5.4",
        "It adds w0 + e to a w_max that already holds them.",
        "They are counted once.",
    ),
    Departure(
        f"{_HANDBOOK}, Eq. 5.7",
        "β lacks a 2 in its denominator.",
        "6/0.76/8/0.76/6 above carries 23319.8 N, not 16507.9 N.",
    ),
    Departure(
        f"{AMADIO_BEDON}, Eq. 5",
        "It holds for equal plies only.",
        "4/0.76/8 above carries 5267.2 N, not 6587.3 N.",
    ),
)


def subject() -> Subject:
    return Subject(
        "Critical load of a column",
        (*_measured(), *_paper_loads(), *_limits(), *_elastic()),
        _DEPARTURES,
        note=(
            "The tested specimen is 2.9/0.38/2.9 mm, 100 mm wide, at 24 °C. Its interlayer, "
            "pvb-oviedo, was tuned to the four loads that the paper predicts, so these are "
            "regression values. The measured rows repeat the paper's own comparison, at its times "
            "and with its 3 %; they test the method, not the material's table. The other lay-ups "
            "have E = 70 GPa."
        ),
    )


def _measured() -> Iterator[Check]:
    for length, time, what, force in _MEASURED:
        load = float(paper_specimen(length).critical_load(time))
        name = f"L = {length} mm: P_crit({time} s) against the {what}"
        yield Check(name, LOPEZ_AENLLE, Evidence.MEASURED, force, load, 0.03, "N")
    buckles = paper_specimen(700).critical_time(1300)
    in_the_test = buckles if buckles is not None and buckles <= 4700 else None
    name = "L = 700 mm: t_crit within 4700 s at 1300 N"
    yield Check(name, LOPEZ_AENLLE, Evidence.MEASURED, None, in_the_test, 0.0, "s")


def _paper_loads() -> Iterator[Check]:
    for length, time, printed, recomputed in PAPER_LOADS:
        load = float(paper_specimen(length).critical_load(time))
        name = f"L = {length} mm: P_crit({time} s)"
        yield Check(name, LOPEZ_AENLLE, Evidence.REGRESSION, printed, load, 0.003, "N")
        yield Check(name, SEPARATE_CODE, Evidence.REGRESSION, recomputed, load, 1e-4, "N")


def _limits() -> Iterator[Check]:
    column = paper_specimen(700)
    for name, expected, load in (
        ("layered limit P_L", 589.49, column.layered_load),
        ("couple of ply forces K", 2262.31, column.monolithic_load - column.layered_load),
        ("glassy limit", 2847.4, column.glassy_load),
        ("rubbery limit", 1022.9, column.rubbery_load),
    ):
        yield Check(
            f"L = 700 mm: {name}", SEPARATE_CODE, Evidence.REGRESSION, expected, load, 1e-4, "N"
        )


def _elastic() -> Iterator[Check]:
    for layers, length, width, modulus, expected in _ELASTIC:
        column = elastic_column(layers, length, modulus, width=width, modulus=70_000.0)
        name = f"{lay_up(layers)}, {length} × {width} mm, G = {modulus} MPa"
        load = column.glassy_load
        yield Check(name, SEPARATE_CODE, Evidence.REGRESSION, expected, load, 1e-4, "N")
