"""Estimates a specimen's critical load from the force and the bowing so far."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from analysis.arrays import FloatArray
from analysis.live import unknowns as unknown
from analysis.live.blocks import Block
from analysis.live.ceiling import Ceiling
from analysis.live.channels import Sensors
from analysis.live.doubt import Doubt, largest_doubt
from analysis.live.forecast import Forecast, Forecaster
from analysis.live.inference import Fit, Inference
from analysis.live.path import Path
from analysis.live.safe_side import SafeSide
from analysis.measurement.friction import friction_arm
from analysis.response.limits import Limits
from analysis.response.procedure import Procedure
from analysis.specimen import Specimen

_INTERVAL = np.array([0.0, -1.96, 1.96])  # best, low and high at 95 %, in standard deviations
# Multiples of the present age. They are close where the guard reads them, and reach far, since a
# curve stays in use if no other follows it.
_AGES = np.array([
    0.001, 0.01, 0.03, 0.06, 0.1, 0.15, 0.22, 0.32, 0.45, 0.6, 0.8, 1, 1.1, 1.2, 1.4, 1.7, 2.2, 3,
    5, 10, 30, 100, 1e3, 1e4, 1e6,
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


class OwnCrossing(NamedTuple):
    """Where the force met this specimen's own P_crit(t)."""

    time: Range  # from the onset. The high end is infinite while it may not have met it at all
    force: Range


@dataclass(frozen=True, eq=False)
class Estimate:
    matches: bool  # whether the model explains the measured deflection
    on_weakest: bool  # too little is known, so the safe loads are those of the weakest specimen
    doubt: Doubt
    bow: float  # its size, with the eccentricity
    imperfection: Range
    factors: tuple[Range, ...]  # those of a `Calibration`
    ages: FloatArray
    critical_loads: FloatArray  # [best, low, high][age]
    safe_loads: FloatArray
    crossing: OwnCrossing | None
    deflection: FloatArray  # [time, the reading][point], fitted and then forecast
    forecast: Forecast


class Estimator:
    def __init__(
        self, specimen: Specimen, procedure: Procedure, limits: Limits, sensors: Sensors
    ) -> None:
        self._specimen, self._limited = specimen, limits.load_ratio is not None
        self._gauge = sensors.gauge(specimen)
        self._inference = Inference(specimen, sensors)
        self._forecaster = Forecaster(self._inference, procedure, limits)
        self._safe_side = SafeSide(self._inference, limits.load_ratio)
        self._ceiling = Ceiling()
        self._buckled = self._left_behind = False

    @np.errstate(all="ignore")  # a specimen that is tried may overflow; the result is checked
    def update(self, news: News) -> Estimate | None:
        """None until the ends have seated, and once a buckled specimen has left the model."""
        inference, last = self._inference, news.blocks[-1]
        inference.history.add(news.blocks)
        if news.onset_clock is None or inference.is_seating or self._left_behind:
            return None
        age = max(last.clock - news.onset_clock, 1e-3)
        fit = inference.update(age)
        if self._buckled and not inference.matches and not self._limited:
            self._left_behind = True
            return None
        self._forecaster.follow(news.blocks, age, news.ageing_rate)
        estimate = self._estimate(fit, age, news)
        if not np.all(estimate.safe_loads > 0) or not np.isfinite(estimate.safe_loads).all():
            raise ArithmeticError("the critical load came out as no number")
        critical = float(np.interp(age, estimate.ages, estimate.critical_loads[0]))
        if not (estimate.matches and self._ceiling.allows(age, critical)):
            return replace(estimate, matches=False)
        self._ceiling.note(age, last.force / critical, estimate.ages, estimate.critical_loads[2])
        self._buckled |= last.force > _BUCKLED * critical
        return estimate

    def _estimate(self, fit: Fit, age: float, news: News) -> Estimate:
        ages, count = age * _AGES, len(fit.response.points)
        band = self._safe_side.band(fit, age, ages)
        forecast = self._forecaster.forecast(fit, age, news.ageing_rate, band.margin)
        each = np.tile(np.eye(unknown.SHAPE.start, unknown.COUNT + 1), (count, 1, 1))
        mean, spreads = fit.posterior.moments(each)
        ranges = mean + np.outer(_INTERVAL, spreads)
        return Estimate(
            matches=self._inference.matches,
            on_weakest=band.on_weakest,
            doubt=largest_doubt(fit, band, self._specimen.mounting),
            bow=abs(float(mean[unknown.BOW])),
            imperfection=self._imperfection(*ranges[:, unknown.BOW].tolist()),
            factors=tuple(Range(*f) for f in np.exp(ranges[:, unknown.CALIBRATION]).T.tolist()),
            ages=ages,
            critical_loads=band.loads,
            safe_loads=band.safe,
            crossing=self._crossing(ages, band.loads, age, news.ageing_rate),
            deflection=self._deflection(fit, forecast.path),
            forecast=forecast,
        )

    def _imperfection(self, best: float, low: float, high: float) -> Range:
        """Friction may hide a part of it, so the interval reaches that much higher."""
        least = 0.0 if low < 0 < high else min(abs(low), abs(high))
        hidden = 4 / math.pi * friction_arm(self._specimen.mounting)
        sizes = np.array([abs(best), least, max(abs(low), abs(high)) + hidden])
        return Range(*np.maximum(sizes - self._specimen.mode.eccentric_bow, 0.0).tolist())

    def _crossing(
        self, ages: FloatArray, loads: FloatArray, age: float, ageing_rate: float
    ) -> OwnCrossing | None:
        blocks = self._inference.history.columns
        past = blocks.clock - blocks.clock[-1] + age
        elapsed = blocks.time - np.interp(0.0, past, blocks.time) - min(-past[0], 0) / ageing_rate
        log_past, log_ages = np.log(past.clip(ages[0])), np.log(ages)
        curves = [np.interp(log_past, log_ages, curve) for curve in loads]
        time = Range(*(_first_zero(elapsed, blocks.force - curve) for curve in curves))
        if time.best == math.inf:
            return None
        return OwnCrossing(time, Range(*(float(np.interp(time.best, elapsed, c)) for c in curves)))

    def _deflection(self, fit: Fit, path: Path) -> FloatArray:
        """The model's, moved so that it meets the latest readings whatever the rig has added."""
        blocks, fitted = self._inference.history.columns, self._gauge * fit.deflections
        zero = np.mean((blocks.deflection - fitted)[-3:])
        past = np.array([blocks.time, zero + fitted])
        ahead = np.array([path.time, zero + self._gauge * np.array(path.deflection)])
        return np.hstack([_thinned(past), _thinned(ahead[:, ahead[0] > blocks.time[-1]])])


def _first_zero(time: FloatArray, margin: FloatArray) -> float:
    """When `margin` first rises through zero, or infinity."""
    over = np.flatnonzero(margin[1:] >= 0)
    if not len(over):
        return math.inf
    pair = slice(over[0], over[0] + 2)
    return float(np.interp(0.0, margin[pair], time[pair]))


def _thinned(points: FloatArray) -> FloatArray:
    count = points.shape[1]
    return points[:, np.linspace(0, count - 1, min(count, _CURVE_POINTS)).round().astype(int)]
