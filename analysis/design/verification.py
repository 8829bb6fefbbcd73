"""The checks of Amadio and Bedon, "Buckling verification of laminated glass elements in
compression": stress (Eq. 22), deflection (Eqs. 23, 59), stability (Eqs. 24, 60) and the buckling
curve (Eqs. 33, 61). The interlayer is taken at the modulus that it has at the end of the load.
"""

from collections.abc import Callable
from dataclasses import dataclass

from analysis.design.curves import BucklingCurve, characteristic_strength, gross_area, slenderness
from analysis.design.members import DesignCase, member_for
from analysis.design.strength import design_strength
from analysis.specimen import Specimen


@dataclass(frozen=True)
class Criterion:
    name: str
    demand: float | None  # None where the member has buckled
    limit: float
    unit: str

    @property
    def title(self) -> str:
        return self.name.replace("_", " ").capitalize()

    @property
    def utilisation(self) -> float | None:
        return None if self.demand is None else self.demand / self.limit

    @property
    def holds(self) -> bool:
        return self.demand is not None and self.demand <= self.limit


@dataclass(frozen=True)
class Verification:
    criteria: tuple[Criterion, ...]
    capacity: float  # the largest axial force with which every criterion holds
    critical_load: float
    bow: float
    slenderness: float
    load_share: float  # N_Ed / (A σ_Rd), to set against the curve's χ
    curve: BucklingCurve | None
    reduction: float | None  # χ
    warnings: tuple[str, ...]

    @property
    def governing(self) -> Criterion:
        return max(self.criteria, key=lambda criterion: criterion.utilisation or 0.0)

    @property
    def holds(self) -> bool:
        return all(criterion.holds for criterion in self.criteria)


def verify(specimen: Specimen, case: DesignCase) -> Verification:
    member = member_for(specimen, case)
    critical = float(specimen.critical_load(case.duration))
    strength = case.design_strength or design_strength(
        characteristic_strength(specimen), case.duration, case.edges
    )
    squash_load = gross_area(specimen) * strength
    slender = slenderness(specimen, case.duration)
    resistances = {"stability": critical / case.buckling_safety}
    reduction = float(member.curve.reduction(slender)) if member.curve else None
    if reduction:
        resistances["buckling_curve"] = reduction * squash_load

    def criteria(force: float) -> tuple[Criterion, ...]:
        stress, deflection = member.respond(force) or (None, None)
        return (
            Criterion("stress", stress and max(stress, 0.0), strength, "MPa"),
            Criterion("deflection", deflection, member.deflection_limit, "mm"),
            *(Criterion(name, force, limit, "N") for name, limit in resistances.items()),
        )

    material = specimen.laminate.material
    return Verification(
        criteria=criteria(case.force),
        capacity=_largest_force(criteria, critical),
        critical_load=critical,
        bow=member.bow,
        slenderness=slender,
        load_share=case.force / squash_load,
        curve=member.curve,
        reduction=reduction,
        warnings=(*material.range_warnings(specimen.temperature, case.duration), *member.warnings),
    )


def _largest_force(criteria: Callable[[float], tuple[Criterion, ...]], upper: float) -> float:
    """By bisection, and never too high. Zero if the bow or a transverse load alone is too much."""
    lower = 0.0
    if not all(criterion.holds for criterion in criteria(lower)):
        return lower
    for _ in range(30):
        middle = (lower + upper) / 2
        if all(criterion.holds for criterion in criteria(middle)):
            lower = middle
        else:
            upper = middle
    return lower
