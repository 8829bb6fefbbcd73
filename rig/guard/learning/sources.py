"""Where a learner's snapshots come from: an estimator, or the record of a run."""

import math
from collections import deque
from collections.abc import Iterable
from typing import NamedTuple, Protocol

from analysis.errors import InputError
from analysis.landmarks.onset import reference_load
from analysis.live.blocks import Block, Blocker
from analysis.live.estimator import News
from analysis.live.pace import Pace
from analysis.specimen import Specimen
from rig.guard.learning import snapshot as rules
from rig.guard.learning.snapshot import Cause, Snapshot
from rig.guard.learning.workers import Answer, Job, Worker
from rig.records import Event

# For an answer, before the guard falls back: in s, and as a share of the age between those two.
_LEAST_PATIENCE, _MOST_PATIENCE, _PATIENCE_SHARE = 5.0, 60.0, 0.02
_MOST_UNANSWERED = 500  # then the estimator is given up, so that its queue cannot fill the memory
_BRIDGED = 0.05  # of the reference load: across a gap of more, the model comes out too strong


class Observation(NamedTuple):
    """One row, with single spikes removed. NaN for a missing channel."""

    time: float
    clock: float  # like `time`, but in seconds at the specimen's own temperature
    age: float | None  # `clock` since the onset of load; None before it. May be revised early on
    force: float
    travel: float
    deflection: float  # as the laser reads it from the chord, or the strain gauges' equivalent
    ageing_rate: float = 1.0  # of `clock`


class Source(Protocol):
    def poll(self, row: Observation) -> Snapshot | None:
        """A new snapshot, if this row brings one. The first row does."""

    def distrust(self, why: str) -> None:
        """A sensor that the snapshots rest on has lied, so none of them holds any longer."""

    def close(self) -> None: ...


class Blind:
    """For a rig or a log with no deflection."""

    def __init__(self, specimen: Specimen) -> None:
        self._untold: Snapshot | None = rules.unlearnt(specimen, "blind")

    def poll(self, row: Observation) -> Snapshot | None:
        snapshot, self._untold = self._untold, None
        return snapshot

    def distrust(self, why: str) -> None:
        pass

    def close(self) -> None:
        pass


class Recorded:
    def __init__(self, events: Iterable[Event]) -> None:
        self._events = deque(event for event in events if event.kind == "estimate")
        if any(event.data["format"] > rules.FORMAT_VERSION for event in self._events):
            raise InputError("This run's estimates are from a newer glassrig. Update this one.")

    def poll(self, row: Observation) -> Snapshot | None:
        due = self._events and self._events[0].time <= row.time
        return self._events.popleft().data if due else None

    def distrust(self, why: str) -> None:
        pass  # the record holds what followed

    def close(self) -> None:
        pass


class Estimating:
    """Hands blocks to a worker, and never waits for it."""

    def __init__(self, job: Job, tared_load: float, worker: Worker) -> None:
        specimen, self._limit = job.specimen, job.limits.load_ratio or 1.0
        self._specimen, self._tared_load, self._worker = specimen, tared_load, worker
        self._blocker, self._pace = Blocker(specimen), Pace(specimen)
        self._blocks: list[Block] = []
        self._asked: deque[float] = deque()  # when each unanswered request is overdue
        self._trusted = self._latest = rules.unlearnt(specimen, "waiting")
        self._safe = rules.safe_curve(self._latest)
        self._told: tuple[Snapshot | None, Cause | None] = None, None
        self._failed = False
        self._last_force = math.nan  # at the last row that had a deflection
        self._bridged_force = _BRIDGED * reference_load(specimen)

    def poll(self, row: Observation) -> Snapshot | None:
        if not self._failed:
            self._pass_on(row)
        while self._worker.answers and not self._failed:
            self._take(self._worker.answers.popleft(), row)
        if len(self._asked) > _MOST_UNANSWERED and not self._failed:
            self._take(Answer(failure="it stopped answering"), row)
        stale, (told, told_stale) = self._why_stale(row), self._told
        if stale == told_stale and told is self._latest:
            return None
        self._told = self._latest, stale
        return rules.gone_stale(self._latest, stale) if stale else self._latest

    def distrust(self, why: str) -> None:
        self._failed = True
        self._latest = {**rules.lowest(self._specimen, self._latest, "failed"), "detail": why}

    def close(self) -> None:
        self._worker.close()

    def _why_stale(self, row: Observation) -> Cause | None:
        if self._failed:
            return None
        if math.isnan(row.deflection) and not math.isnan(self._last_force):
            return "lost"
        return "slow" if self._asked and row.time > self._asked[0] else None

    def _pass_on(self, row: Observation) -> None:
        if math.isnan(row.deflection):
            self._wait_for_sensor(row)
            return
        self._last_force = row.force
        force, age = row.force + self._tared_load, row.age or 0.0
        risen = self._pace.force_has_risen(force, self._limit * self._safe.at(age))
        block = self._blocker.add(row.time, row.clock, force, row.travel, row.deflection, risen)
        if block is None:
            return
        self._blocks.append(block)
        if self._pace.is_due(block, age) or risen:
            self._pace.note_estimate(block, force, age)
            onset = None if row.age is None else row.clock - row.age
            patience = min(max(_PATIENCE_SHARE * age, _LEAST_PATIENCE), _MOST_PATIENCE)
            self._asked.append(row.time + patience)
            self._worker.tell(News(self._blocks, onset, row.ageing_rate))
            self._blocks = []

    def _wait_for_sensor(self, row: Observation) -> None:
        if (block := self._blocker.pause(row.time)) is not None:
            self._blocks.append(block)
        if abs(row.force - self._last_force) > self._bridged_force:
            self._take(Answer(failure="the force changed while a sensor gave no reading"), row)

    def _take(self, answer: Answer, row: Observation) -> None:
        if answer.failure is not None:
            self._failed = True
            self._latest = {**rules.gone_stale(self._latest, "failed"), "detail": answer.failure}
            return
        self._asked.popleft()
        if (estimate := answer.estimate) is None:
            return
        if estimate.matches:
            self._trusted = self._latest = rules.learnt(estimate, row.age or 0.0, row.ageing_rate)
        else:
            self._latest = rules.lowest(self._specimen, self._trusted, "mismatch", estimate)
        self._safe = rules.safe_curve(self._latest)
