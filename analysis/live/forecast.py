"""When the test will meet t_crit and its first limit: the learnt specimen's future, between those
of a weaker and a stronger one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from analysis.arrays import FloatArray
from analysis.live import unknowns as unknown
from analysis.live.blocks import Block
from analysis.live.future import Future, Path
from analysis.live.knowledge import INTERVAL, Knowledge
from analysis.live.loading import Basis, Machine
from analysis.live.safe_side import LOW_SIDE
from analysis.response.limits import Limits
from analysis.response.procedure import Procedure
from analysis.specimen import Specimen

_STEPPING_ERROR = 0.03  # of the time ahead
_FORCE_WANDER = 5e-4  # of the force that the guard will see, about the one that is forecast
_LASTS, _LASTS_SHARE = 40.0, 0.3  # s, and of the time gone or left: a forecast is dear
_REVISED = 0.01  # s by which the onset must move to count as revised
_FOR_EVER = 1e40  # s


class Due(NamedTuple):
    """A time on the log's clock, with its 95 % interval. Infinite is never, or out of sight."""

    best: float
    earliest: float
    latest: float


@dataclass(frozen=True)
class Forecast:
    basis: Basis
    path: Path  # of the likeliest specimen
    end: Due
    crossing: Due  # of the test file's P_crit(t), were the load-ratio limit not to act
    never_buckles: bool


class Forecaster:
    def __init__(
        self, knowledge: Knowledge, specimen: Specimen, procedure: Procedure, limits: Limits
    ) -> None:
        self._knowledge, self._specimen, self._limits = knowledge, specimen, limits
        self._machine = Machine(procedure)
        self._onset = self._onset_clock = math.nan
        self._crossed = False
        self._latest: Forecast | None = None
        self._expires = -math.inf

    def follow(self, blocks: Sequence[Block], age: float, ageing_rate: float) -> None:
        """`age` is that of the last of `blocks`."""
        last = blocks[-1]
        if not abs(last.clock - age - self._onset_clock) < _REVISED:
            self._onset_clock, self._onset = last.clock - age, last.time - age / ageing_rate
        self._machine.follow(blocks, self._onset)
        self._crossed |= last.force >= float(self._specimen.critical_load(age))

    def forecast(self, age: float, ageing_rate: float) -> Forecast:
        now = self._knowledge.free.blocks[-1].time
        if self._latest is None or now >= self._expires:
            self._latest = self._look_ahead(self._future(age, ageing_rate))
            span = min(age / ageing_rate, self._latest.end.best - now)
            self._expires = now + min(_LASTS_SHARE * span, _LASTS)
        return self._latest

    def _future(self, age: float, ageing_rate: float) -> Future:
        window, limits = self._knowledge.likelier, self._limits
        force = np.array([block.force for block in window.blocks])
        bow = window.posterior.mean[unknown.BOW]
        own_travel = window.trial.specimen.mode.travel(force, window.deflections(), bow)
        loading = self._machine.loading(window.blocks, own_travel)
        if limits.load_ratio:  # the guard will act on the low side of the band
            (spread,) = self._knowledge.log_critical_loads(age)[1]
            limits = replace(limits, load_ratio=limits.load_ratio * math.exp(-LOW_SIDE * spread))
        now = window.trial.moment()
        return Future(self._specimen, limits, loading, now, age, ageing_rate, self._crossed)

    def _look_ahead(self, future: Future) -> Forecast:
        best = future.path(self._knowledge.likelier.posterior.mean)
        extremes = self._extremes(future.age_at(min(best.end, best.time[-1])))
        future = replace(future, now=self._knowledge.free.trial.moment())
        paths, now = [best, *map(future.path, extremes)], future.now.block.time
        end, crossing = _due([p.end for p in paths], now), _due([p.crossing for p in paths], now)
        return Forecast(future.loading.basis, best, end, crossing, self._never_buckles(paths))

    def _extremes(self, age: float) -> FloatArray:
        """The likeliest specimens whose P_crit at `age` lies at either end of its interval."""
        free, (centre, spread) = self._knowledge.free, self._knowledge.log_critical_loads(age)
        load, posterior = free.trial.log_critical_loads(np.array([age])), free.posterior
        direction = posterior.covariance @ load.slopes[0] / posterior.spread(load.slopes) ** 2
        goals = centre + INTERVAL[1:] * np.hypot(spread, _FORCE_WANDER)
        points: FloatArray = posterior.mean + np.outer(goals - load.at(posterior.mean), direction)
        # So far out the tangent misses, and the plies' thickness takes up the difference.
        found = np.log([unknown.variant_of(free.base, at).critical_load(age) for at in points])
        points[:, unknown.PLIES] += (goals - found) / load.slopes[0, unknown.PLIES]
        return points

    def _never_buckles(self, paths: Sequence[Path]) -> bool:
        """Whether the highest force to come lies under the low end of the rubbery limit."""
        if not all(path.whole and path.ended_by in ("completed", None) for path in paths):
            return False
        (centre,), (spread,) = self._knowledge.log_critical_loads(_FOR_EVER)
        return max(path.highest_force for path in paths) < math.exp(centre + INTERVAL[1] * spread)


def _due(times: Sequence[float], now: float) -> Due:
    """The first of `times` is the best."""
    earliest = now + (min(times) - now) * (1 - _STEPPING_ERROR)
    return Due(times[0], earliest, now + (max(times) - now) * (1 + _STEPPING_ERROR))
