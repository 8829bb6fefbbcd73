"""Runs the learnt specimen on through the rest of its loading, with a weaker and a stronger one."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from analysis.arrays import FloatArray
from analysis.live import unknowns as unknown
from analysis.live.loading import Basis, Loading
from analysis.live.trial import Moment
from analysis.response.course import ONE_YEAR
from analysis.response.limits import Limits
from analysis.response.loaded import LoadedSpecimen
from analysis.response.procedure import Sequencer
from analysis.specimen import Specimen

_MOST_STEPS = 150  # a procedure of many cycles is forecast only so far
_FORCE_STEP, _DEFLECTION_STEP, _AGE_STEP = 0.06, 0.12, 0.2  # the most that one step changes them
_STEPPING_ERROR = 0.03  # of the time ahead


class Due(NamedTuple):
    """A time on the log's clock, with its 95 % interval. Infinite is never, or out of sight."""

    best: float
    earliest: float
    latest: float


@dataclass(frozen=True)
class Forecast:
    basis: Basis
    ended_by: str | None  # a field of Limits, "collapse", "completed", or None if nothing in sight
    end: Due
    crossing: Due  # of the test file's P_crit(t), were the load-ratio limit not to act
    never_buckles: bool


@dataclass
class Path:
    """One specimen's future. Deflection is at mid-span."""

    time: list[float] = field(default_factory=list)
    deflection: list[float] = field(default_factory=list)
    highest_force: float = 0.0
    rubbery_load: float = 0.0
    ended_by: str | None = None
    end: float = math.inf
    crossing: float = math.inf
    whole: bool = True  # False if the steps ran out before the loading did


@dataclass(frozen=True, eq=False)
class Future:
    """All that is known of what lies ahead, but for the specimen itself."""

    nominal: Specimen
    limits: Limits
    loading: Loading
    now: Moment
    age: float
    ageing_rate: float
    crossed: bool  # t_crit is past

    def path(self, unknowns: FloatArray) -> Path:
        loaded, loading = self._resumed(unknowns), self.loading
        sequencer = loading.sequencer(loaded.force, loaded.travel + loading.slack)
        time = start = self.now.block.time
        path = Path([time], [loaded.deflection], loaded.force, loaded.specimen.rubbery_load)
        shares = self._shares(loaded, time)
        step = self.now.block.duration
        for _ in range(_MOST_STEPS):
            taken = min(step, max(sequencer.time_left, 1e-6))
            before, index = (loaded.force, loaded.deflection), sequencer.index
            slack = loading.slack if sequencer.control == "travel" else 0.0
            loaded.drive(
                taken * self.ageing_rate, sequencer.control, sequencer.advance(taken) - slack
            )
            sequencer.observe(loaded.force, loaded.travel + loading.slack)
            time += taken
            earlier, shares = shares, self._shares(loaded, time)
            if self._record(path, loaded, time, earlier, shares) or time > start + ONE_YEAR:
                return path
            if sequencer.finished:
                if path.ended_by is None:
                    path.ended_by, path.end = "completed", time
                return path
            step = _next_step(loaded, taken, *before, self.age_at(time) / self.ageing_rate)
            if sequencer.index != index:
                step = _first_step(loaded, sequencer)
        path.whole = False
        return path

    def age_at(self, time: float) -> float:
        return self.age + (time - self.now.block.time) * self.ageing_rate

    def _resumed(self, unknowns: FloatArray) -> LoadedSpecimen:
        specimen = unknown.variant_of(self.now.base, unknowns)
        loaded = LoadedSpecimen(specimen, 0.0, self.loading.compliance)
        loaded.imperfection, loaded.force = float(unknowns[unknown.BOW]), self.now.block.force
        loaded.deflection = float(self.now.restore(loaded.memory, unknowns[None])[0])
        own = specimen.mode.travel(loaded.force, loaded.deflection, loaded.imperfection)
        loaded.travel = own + loaded.force * self.loading.compliance
        return loaded

    def _shares(self, loaded: LoadedSpecimen, time: float) -> dict[str, float]:
        """Of each limit, of the deflection that is a collapse, and of the nominal P_crit(t)."""
        limits, age, deflection = self.limits, self.age_at(time), abs(loaded.deflection)
        shares = {
            "deflection": deflection / (limits.deflection or math.inf),
            "stress": loaded.stress / (limits.stress or math.inf),
            "force": loaded.force / (limits.force or math.inf),
            "travel": (loaded.travel + self.loading.slack) / (limits.travel or math.inf),
            "collapse": deflection / (self.nominal.length / 10),
        }
        if limits.load_ratio:
            allowed = limits.load_ratio * float(loaded.specimen.critical_load(age))
            shares["load_ratio"] = loaded.force / allowed
        if not self.crossed:
            shares["t_crit"] = loaded.force / float(self.nominal.critical_load(age))
        return shares

    def _record(
        self,
        path: Path,
        loaded: LoadedSpecimen,
        time: float,
        earlier: dict[str, float],
        shares: dict[str, float],
    ) -> bool:
        """Note what this step has reached. True if there is nothing more to find."""
        then = path.time[-1]
        reached = {
            name: then
            + (time - then) * max(1 - earlier[name], 0.0) / (share - min(earlier[name], 0.999999))
            for name, share in shares.items()
            if share >= 1
        }
        crossing = reached.pop("t_crit", math.inf)
        if reached and path.ended_by is None:
            path.end, path.ended_by = min((at, name) for name, at in reached.items())
        reached.pop("load_ratio", None)
        if crossing <= min(reached.values(), default=math.inf):
            path.crossing = min(path.crossing, crossing)
        path.time.append(time)
        path.deflection.append(loaded.deflection)
        path.highest_force = max(path.highest_force, loaded.force)
        found_both = path.ended_by is not None and (self.crossed or path.crossing < math.inf)
        return bool(reached) or found_both


def _next_step(
    loaded: LoadedSpecimen, taken: float, force: float, deflection: float, elapsed: float
) -> float:
    load_scale = max(force, loaded.specimen.mode.springs.layered)
    bow_scale = abs(deflection) + abs(loaded.imperfection) + 1e-6
    change = max(
        abs(loaded.force - force) / load_scale / _FORCE_STEP,
        abs(loaded.deflection - deflection) / bow_scale / _DEFLECTION_STEP,
    )
    return min(taken / max(change, 0.5), _AGE_STEP * elapsed + 1.0)


def _first_step(loaded: LoadedSpecimen, sequencer: Sequencer) -> float:
    """Of a new step of the procedure."""
    step = sequencer.procedure[sequencer.index]
    rate = abs(step.rate)
    if step.control == "travel":
        rate /= loaded.specimen.mode.axial_compliance + loaded.frame_compliance
    return _FORCE_STEP * loaded.specimen.mode.springs.layered / rate if rate else 2.0


def summarise(basis: Basis, best: Path, others: list[Path]) -> Forecast:
    paths, now = [best, *others], best.time[0]

    def due(times: list[float]) -> Due:
        earliest, latest = np.array([min(times), max(times)]) - now
        return Due(
            times[0], now + earliest * (1 - _STEPPING_ERROR), now + latest * (1 + _STEPPING_ERROR)
        )

    never = all(
        path.whole
        and path.ended_by in ("completed", None)
        and path.highest_force < path.rubbery_load
        for path in paths
    )
    end, crossing = due([p.end for p in paths]), due([p.crossing for p in paths])
    return Forecast(basis, best.ended_by, end, crossing, never)
