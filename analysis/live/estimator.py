"""Blocks in, estimates out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analysis.arrays import FloatArray
from analysis.live import unknowns as unknown
from analysis.live.blocks import Block
from analysis.live.forecast import Forecast, Forecaster
from analysis.live.future import Path
from analysis.live.knowledge import INTERVAL, Knowledge
from analysis.live.safe_side import SafeSide
from analysis.live.trial import Trial
from analysis.response.limits import Limits
from analysis.response.procedure import Procedure
from analysis.specimen import Specimen

# Multiples of the present age. They are close where the guard reads them, and reach far, since a
# curve stays in use if no other follows it.
_AGES = np.array([
    0.001, 0.01, 0.03, 0.1, 0.2, 0.35, 0.6, 0.8, 1, 1.1, 1.2, 1.4, 1.7, 2.2, 3, 5, 10, 30, 100,
    1e3, 1e4, 1e6,
])  # fmt: skip
_CURVE_POINTS = 16  # of the deflection so far, and as many ahead
_BUCKLED = 0.98  # a load ratio


class News(NamedTuple):
    """What has happened since the last estimate."""

    blocks: Sequence[Block]
    onset_clock: float | None  # on the blocks' `clock`; None before the onset
    ageing_rate: float


class Range(NamedTuple):
    """A value with its 95 % interval."""

    best: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Estimate:
    matches: bool  # whether the model explains the measured deflection
    has_bowed: bool  # if not visibly, the safe loads are those of the weakest specimen
    bow: float  # its size, with the eccentricity
    imperfection: Range
    factors: tuple[Range, ...]  # those of a `Calibration`
    ages: FloatArray
    critical_loads: FloatArray  # [best, low, high][age]
    safe_loads: FloatArray
    deflection: FloatArray  # [time, the laser's reading][point], fitted and then forecast
    forecast: Forecast


class Estimator:
    def __init__(self, specimen: Specimen, procedure: Procedure, limits: Limits) -> None:
        self._mode, self._limited = specimen.mode, limits.load_ratio is not None
        self._knowledge = Knowledge(specimen)
        self._forecaster = Forecaster(self._knowledge, specimen, procedure, limits)
        self._safe_side = SafeSide(specimen, limits.load_ratio)
        self._buckled = False

    @np.errstate(all="ignore")  # trials may overflow; the result is checked
    def update(self, news: News) -> Estimate | None:
        """None before the onset of load, and once a buckled specimen has left the model behind."""
        knowledge, last = self._knowledge, news.blocks[-1]
        knowledge.add(news.blocks)
        if news.onset_clock is None:
            return None
        age = max(last.clock - news.onset_clock, 1e-3)
        self._forecaster.follow(news.blocks, age, news.ageing_rate)
        self._safe_side.note_bowing(
            knowledge.likelier.trial.deflections().values * self._mode.gauge
        )
        if self._buckled and not knowledge.matches and not self._limited:
            return None
        estimate = self._estimate(age, self._forecaster.forecast(age, news.ageing_rate))
        if not np.all(estimate.safe_loads > 0) or not np.isfinite(estimate.safe_loads).all():
            raise ArithmeticError("the critical load came out as no number")
        critical = float(np.interp(age, estimate.ages, estimate.critical_loads[0]))
        self._buckled |= estimate.matches and last.force > _BUCKLED * critical
        return estimate

    def _estimate(self, age: float, forecast: Forecast) -> Estimate:
        ages = age * _AGES
        centre, spread = self._knowledge.log_critical_loads(ages)
        mean, spreads = self._knowledge.of(Trial.unknowns)
        ranges = mean + np.outer(INTERVAL, spreads)
        return Estimate(
            matches=self._knowledge.matches,
            has_bowed=self._safe_side.has_bowed,
            bow=abs(float(mean[unknown.BOW])),
            imperfection=self._imperfection(*ranges[:, unknown.BOW].tolist()),
            factors=tuple(Range(*f) for f in np.exp(ranges[:, unknown.CALIBRATION]).T.tolist()),
            ages=ages,
            critical_loads=np.exp(centre + np.outer(INTERVAL, spread)),
            safe_loads=self._safe_side.loads(ages, centre, spread),
            deflection=self._deflection(forecast.path),
            forecast=forecast,
        )

    def _imperfection(self, best: float, low: float, high: float) -> Range:
        least = 0.0 if low < 0 < high else min(abs(low), abs(high))
        sizes = np.array([abs(best), least, max(abs(low), abs(high))])
        return Range(*np.maximum(sizes - self._mode.eccentric_bow, 0.0).tolist())

    def _deflection(self, path: Path) -> FloatArray:
        window, gauge = self._knowledge.likelier, self._mode.gauge
        time, mean = [block.time for block in window.blocks], window.posterior.mean
        past = np.array([time, window.readings(window.trial).at(mean)])
        zero = past[1, -1] - gauge * window.deflections()[-1]
        ahead = np.array([path.time, zero + gauge * np.array(path.deflection)])
        return np.hstack([_thinned(past), _thinned(ahead[:, ahead[0] > time[-1]])])


def _thinned(points: FloatArray) -> FloatArray:
    count = points.shape[1]
    return points[:, np.linspace(0, count - 1, min(count, _CURVE_POINTS)).round().astype(int)]
