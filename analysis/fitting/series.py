"""Several fits side by side: what is kept of each, and the quantities that are compared."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from analysis.arrays import FloatArray
from analysis.fitting.estimate import Interval
from analysis.fitting.result import Fit
from analysis.fitting.statistics import Statistics, statistics_of

_CURVE_POINTS = 200


@dataclass(frozen=True, eq=False)
class Member:
    """One specimen of a series: small, so that hundreds can be held. Unknown values are None."""

    name: str
    simulated: bool
    length: float | None
    imperfection: float | None
    imperfection_interval: Interval | None
    p_max: float
    t_crit: float | None
    n_crit: float | None
    critical_load: float | None
    critical_load_interval: Interval | None
    predicted_load: float | None
    deflection: FloatArray  # with `force`, the measured curve
    force: FloatArray

    @classmethod
    def of(cls, name: str, fit: Fit) -> "Member":
        curve, crossing = fit.record.bowing(_CURVE_POINTS), fit.landmarks.crossing
        resolved = fit.estimate is not None and fit.estimate.shows_imperfection
        return cls(
            name=name,
            simulated=fit.simulated,
            length=fit.nominal.length if fit.nominal else None,
            imperfection=fit.imperfection if resolved else None,
            imperfection_interval=fit.imperfection_interval,
            p_max=fit.landmarks.p_max,
            t_crit=crossing.time if crossing else None,
            n_crit=crossing.force if crossing else None,
            critical_load=fit.critical_load,
            critical_load_interval=fit.critical_load_interval,
            predicted_load=fit.predicted_load,
            deflection=curve.deflection,
            force=curve.force.copy(),
        )


@dataclass(frozen=True)
class Quantity:
    key: str  # in a saved table
    heading: str  # for people
    decimals: int
    of: Callable[[Member], float | None]
    high_is_bad: bool = False

    def over(self, members: Sequence[Member]) -> Statistics:
        return statistics_of(map(self.of, members), high_is_bad=self.high_is_bad)


def _ratio(upper: float | None, lower: float | None) -> float | None:
    return upper / lower if upper and lower else None


IMPERFECTION = Quantity("imperfection_mm", "e (mm)", 3, lambda m: m.imperfection, high_is_bad=True)
LOAD_RATIO = Quantity(
    "measured_over_predicted",
    "Measured / predicted",
    3,
    lambda m: _ratio(m.critical_load, m.predicted_load),
)
CRITICAL_LOAD = Quantity("p_crit_N", "P_crit (N)", 0, lambda m: m.critical_load)
QUANTITIES = (
    IMPERFECTION,
    Quantity("length_over_imperfection", "L/e", 0, lambda m: _ratio(m.length, m.imperfection)),
    Quantity("p_max_N", "P_max (N)", 0, lambda m: m.p_max),
    Quantity("t_crit_s", "t_crit (s)", 1, lambda m: m.t_crit),
    Quantity("n_crit_N", "N_crit (N)", 0, lambda m: m.n_crit),
    CRITICAL_LOAD,
    LOAD_RATIO,
)
