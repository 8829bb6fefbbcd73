"""The closed form and the plane-stress model, against a solid model in CalculiX."""

from collections.abc import Iterator

from analysis.finite_elements.column import FiniteElementColumn
from analysis.validation.checks import Check, Evidence, Subject
from analysis.validation.specimens import SEPARATE_CODE, elastic_column, lay_up

_CALCULIX = "CalculiX 2.20"
_TWO_PLIES = (4, 0.38, 4)

# For each lay-up, length and pair of ends: G, the closed form, CalculiX.
_CASES = {
    (_TWO_PLIES, 1000, "pinned-pinned"): (
        (0.2, 1494.8, 1494.1), (1, 2528.4, 2527.0), (10, 3344.8, 3342.7), (400, 3480.8, 3477.8),
    ),
    (_TWO_PLIES, 1000, "fixed-pinned"): (
        (0.2, 2405.6, 2368.6), (1, 4200.6, 4090.1), (10, 6573.5, 6521.9), (400, 7113.1, 7105.1),
    ),
    (_TWO_PLIES, 1000, "fixed-fixed"): (
        (0.2, 3956.1, 3955.6), (1, 6483.0, 6481.2), (10, 12000.6, 11993.7), (400, 13879.5, 13869.8),
    ),
    (_TWO_PLIES, 1000, "fixed-free"): (
        (0.2, 596.4, 596.4), (1, 790.0, 790.1), (10, 862.0, 862.1), (400, 870.9, 870.9),
    ),
    ((4, 0.76, 8), 1200, "pinned-pinned"): ((1, 5375.3, 5371.4),),
    ((6, 0.76, 8, 0.76, 6), 1500, "pinned-pinned"): ((1, 11837.1, 11828.9),),
    ((4, 0.76, 10, 1.52, 6, 0.38, 8), 2000, "pinned-pinned"): ((0.5, 11211.3, 11205.1),),
}  # fmt: skip


def subject() -> Subject:
    return Subject(
        "Supports and lay-ups",
        tuple(_checks()),
        note=(
            "The width is 100 mm and E is 72 GPa. The CalculiX values are stored results of a "
            "model of quadratic bricks. With fixed-pinned ends the closed form is on the unsafe "
            "side, and is allowed 3 %."
        ),
    )


def _checks() -> Iterator[Check]:
    for (layers, length, ends), rows in _CASES.items():
        column = elastic_column(layers, length, 1.0, supports=ends)
        meshed = FiniteElementColumn.of(column)
        tolerance = 0.03 if ends == "fixed-pinned" else 0.002
        for modulus, formula, solid in rows:
            case = f"{lay_up(layers)}, L = {length} mm, {ends}, G = {modulus} MPa"
            closed, plane = (float(c.elastic_critical_load(modulus)) for c in (column, meshed))
            name = f"Closed form: {case}"
            yield Check(name, _CALCULIX, Evidence.INDEPENDENT, solid, closed, tolerance, "N")
            yield Check(name, SEPARATE_CODE, Evidence.REGRESSION, formula, closed, 1e-4, "N")
            name = f"Finite elements: {case}"
            yield Check(name, _CALCULIX, Evidence.INDEPENDENT, solid, plane, 0.005, "N")
