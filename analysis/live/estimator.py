"""Blocks in, estimates out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from analysis.arrays import FloatArray
from analysis.live import unknowns as unknown
from analysis.live.blocks import Block
from analysis.live.forecast import Forecast, Future, Path, summarise
from analysis.live.knowledge import Knowledge
from analysis.live.loading import Machine
from analysis.live.trial import Trial
from analysis.response.limits import Limits
from analysis.response.procedure import Procedure
from analysis.specimen import Specimen

# In standard deviations of P_crit: the limit is not to be passed on the low side, nor a load ratio
# of 1 on the very low side. While the band is wide, the second decides.
LOW_SIDE, VERY_LOW_SIDE = 0.8, 2.9
# Whatever its noise, a laser is not trusted to a few micrometres, so little bowing proves little.
_LASER_TRUST, _VISIBLE_BOWING = 0.003, 0.03  # mm
_INTERVAL = np.array([0.0, -1.96, 1.96])

# Multiples of the present age. They are close where the guard reads them, and reach far, since a
# curve stays in use if no other follows it.
_AGES = np.array(
    [
        0.001,
        0.01,
        0.03,
        0.1,
        0.2,
        0.35,
        0.6,
        0.8,
        1,
        1.1,
        1.2,
        1.4,
        1.7,
        2.2,
        3,
        5,
        10,
        30,
        100,
        1e3,
        1e4,
        1e6,
    ]
)
_PAST_POINTS = 16
_FORCE_WANDER = 5e-4  # of the force that the guard will see, about the one that is forecast
_REVISED = 0.01  # s by which the onset must move to count as revised
_FORECAST_LASTS = 40.0  # s at most. One costs as much as several estimates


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
        self._specimen, self._limits = specimen, limits
        self._knowledge, self._machine = Knowledge(specimen), Machine(procedure)
        self._weakest = unknown.weakest(specimen)
        self._crossed = self._buckled = False
        self._onset = self._onset_clock = math.nan
        self._moved = 0.0  # the most that the laser has seen the specimen bow
        self._ahead: tuple[Forecast, Path] | None = None
        self._next_forecast = -math.inf

    def update(self, news: News) -> Estimate | None:
        """None before the onset of load, and once a buckled specimen has left the model behind."""
        knowledge = self._knowledge
        knowledge.add(news.blocks)
        if news.onset_clock is None:
            return None
        last = news.blocks[-1]
        age = max(last.clock - news.onset_clock, 1e-3)
        self._follow(news, age)
        ages = age * _AGES
        centre, spread = knowledge.of(lambda trial: trial.log_critical_loads(ages))
        matches = knowledge.matches
        if self._buckled and not matches and self._limits.load_ratio is None:
            return None
        self._buckled |= matches and last.force > 0.98 * math.exp(np.interp(age, ages, centre))
        if self._ahead is None or last.time >= self._next_forecast:
            self._ahead = self._look_ahead(age, news.ageing_rate, np.interp(age, ages, spread))
        mean, spreads = knowledge.of(Trial.unknowns)
        ranges = mean + np.outer(_INTERVAL, spreads)
        return Estimate(
            matches=matches,
            has_bowed=self._moved >= _VISIBLE_BOWING,
            bow=abs(float(mean[unknown.BOW])),
            imperfection=self._imperfection(*ranges[:, unknown.BOW].tolist()),
            factors=tuple(Range(*f) for f in np.exp(ranges[:, unknown.CALIBRATION]).T.tolist()),
            ages=ages,
            critical_loads=np.exp(centre + np.outer(_INTERVAL, spread)),
            safe_loads=self._safe_loads(ages, centre, spread),
            deflection=self._deflection(self._ahead[1]),
            forecast=self._ahead[0],
        )

    def _follow(self, news: News, age: float) -> None:
        last = news.blocks[-1]
        if not abs(last.clock - age - self._onset_clock) < _REVISED:
            self._onset_clock, self._onset = last.clock - age, last.time - age / news.ageing_rate
        self._machine.follow(news.blocks, self._onset)
        moved = self._knowledge.likelier.trial.deflections().values * self._specimen.mode.gauge
        self._moved = max(self._moved, float(np.abs(moved).max()))
        self._crossed |= last.force >= float(self._specimen.critical_load(age))

    def _safe_loads(self, ages: FloatArray, centre: FloatArray, spread: FloatArray) -> FloatArray:
        """`centre` and `spread` are those of log P_crit."""
        weakest = self._weakest.critical_load(ages)
        if self._moved < _VISIBLE_BOWING:
            return weakest
        doubt = np.maximum(spread, _LASER_TRUST / self._moved)
        reserve = -math.log(min(self._limits.load_ratio or 1.0, 1.0))
        margin = np.maximum(LOW_SIDE * spread, VERY_LOW_SIDE * doubt - reserve)
        # Knowing little is no reason for more caution than knowing nothing.
        enough = np.minimum(weakest, np.exp(centre + _INTERVAL[1] * doubt))
        return np.maximum(np.exp(centre - margin), enough)

    def _imperfection(self, best: float, low: float, high: float) -> Range:
        least = 0.0 if low < 0 < high else min(abs(low), abs(high))
        sizes = np.array([abs(best), least, max(abs(low), abs(high))])
        return Range(*np.maximum(sizes - self._specimen.mode.eccentric_bow, 0.0).tolist())

    def _look_ahead(self, age: float, rate: float, spread: float) -> tuple[Forecast, Path]:
        likelier, free = self._knowledge.likelier, self._knowledge.free
        trial, blocks, mean = likelier.trial, likelier.blocks, likelier.posterior.mean
        force = np.array([block.force for block in blocks])
        own = trial.specimen.mode.travel(force, trial.deflections().at(mean), mean[unknown.BOW])
        loading, now = self._machine.loading(blocks, own), blocks[-1].time
        limits = self._limits
        if limits.load_ratio:  # the guard will act on the low side of the band
            limits = replace(limits, load_ratio=limits.load_ratio * math.exp(-LOW_SIDE * spread))
        future = Future(self._specimen, limits, loading, trial.moment(), age, rate, self._crossed)
        best = future.path(mean)
        end = min(best.end, best.time[-1])
        future = replace(future, now=free.trial.moment())
        others = [future.path(unknowns) for unknowns in self._extremes(future.age_at(end))]
        self._next_forecast = now + min(0.3 * age / rate, 0.3 * (end - now), _FORECAST_LASTS)
        return summarise(loading.basis, best, others), best

    def _extremes(self, age: float) -> FloatArray:
        """The likeliest specimens whose P_crit at `age` lies at either end of its interval."""
        ages, free = np.array([age]), self._knowledge.free
        centre, spread = self._knowledge.of(lambda trial: trial.log_critical_loads(ages))
        load, posterior = free.trial.log_critical_loads(ages), free.posterior
        direction = posterior.covariance @ load.slopes[0] / posterior.spread(load.slopes) ** 2
        changes = centre + _INTERVAL[1:] * np.hypot(spread, _FORCE_WANDER) - load.at(posterior.mean)
        return posterior.mean + np.outer(changes, direction)

    def _deflection(self, path: Path) -> FloatArray:
        window, gauge = self._knowledge.likelier, self._specimen.mode.gauge
        time, mean = [block.time for block in window.blocks], window.posterior.mean
        past = np.array([time, window.readings(window.trial).at(mean)])
        zero = past[1, -1] - gauge * window.trial.deflections().at(mean)[-1]
        ahead = np.array([path.time, zero + gauge * np.array(path.deflection)])
        return np.hstack([_thinned(past), _thinned(ahead[:, ahead[0] > time[-1]])])


def _thinned(points: FloatArray) -> FloatArray:
    count = points.shape[1]
    return points[:, np.linspace(0, count - 1, min(count, _PAST_POINTS)).round().astype(int)]
