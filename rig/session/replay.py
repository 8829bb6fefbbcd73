"""Feeds a saved run or another program's log to the live guard, in order."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from analysis.arrays import FloatArray
from analysis.errors import InputError
from drivers.protocols import Block
from rig.config.test_file import BucklingTest
from rig.guard.guard import Guard, Verdict
from rig.guard.learning.learner import Learner, learner_from_record, learner_in_step
from rig.guard.records import Event, Rows, Trip
from rig.guard.settings import COLUMNS, ChannelRules, GuardSettings
from rig.session.binning import Binner, slice_block
from rig.session.supervisor import Listener
from rig.store import layout
from rig.store.saved_run import SavedRun

if TYPE_CHECKING:
    import pandas as pd

_CHUNK = 2000  # rows fed at once; the guard's decision does not depend on it
_LOG_RATE = 10.0  # Hz, to which a faster log is reduced
_FIRST_ROWS = 50  # from which a foreign log's rate and zero are taken, as a tare would

Feed = Iterator[tuple[Block, Rows | None]]


def replay_run(
    run: SavedRun, test: BucklingTest | None = None, listener: Listener | None = None
) -> Verdict:
    """With the run's own test this gives the run's decision. Another `test` is judged afresh."""
    settings, events = run.settings, run.events
    if test is None or _same_test(test, run.test):
        test, learner = run.test, learner_from_record(run.test, settings, events)
    else:
        learner = learner_in_step(test, settings)
    ordered = _ordered_stop(events)
    guard = Guard(test, settings, learner, start=run.record["armed_s"])
    for samples, rows in _run_feed(run, split_at=ordered.time if ordered else np.inf):
        if ordered and rows is not None and rows.seen[0] > ordered.time:
            guard.order_stop(ordered)
            ordered = None
        _feed(guard, samples, rows, listener)
    if ordered:
        guard.order_stop(ordered)
    guard.check_time(
        max((event.time + 1e-6 for event in events if event.kind == "stop"), default=0)
    )
    return _finish(guard, listener)


def replay_log(
    log: "pd.DataFrame",
    test: BucklingTest,
    listener: Listener | None = None,
    stop_time: float = GuardSettings.stop_time,
    silent_after: float = ChannelRules.silent_after,
    learner: Learner | None = None,
) -> Verdict:
    """A log that has a time and a force column. Travel and deflection count from its first rows."""
    block = _as_block(log)
    names = [name for name in block.values if np.isfinite(block.values[name]).sum() > 1]
    if "force" not in names:
        raise InputError("The log has fewer than two rows with a time and a force.")
    values = {name: block.values[name] - _zero(block, name) for name in names}
    period = _period(block.time)
    rules = {
        name: ChannelRules(
            period=max(_period(block.time[np.isfinite(values[name])]), 1 / _LOG_RATE),
            silent_after=silent_after,
            optional=name == "temperature",
        )
        for name in names
    }
    settings = GuardSettings(rules, stop_time, on_stop=None)
    begun = max(block.time[np.isfinite(column).argmax()] for column in values.values())
    guard = Guard(test, settings, learner or learner_in_step(test, settings), start=float(begun))
    binner, block = Binner(period, _LOG_RATE), Block(block.time, values)
    for start in range(0, len(block.time), _CHUNK):
        samples = slice_block(block, slice(start, start + _CHUNK))
        rows = binner.add(samples, 0.0)
        _feed(guard, samples, rows and replace(rows, seen=rows.time), listener)
    return _finish(guard, listener)


def _feed(guard: Guard, samples: Block, rows: Rows | None, listener: Listener | None) -> None:
    if len(samples.time):
        guard.screen(samples)
    guard.follow(samples, rows)
    happened = guard.drain()
    if listener:
        listener(*happened)


def _finish(guard: Guard, listener: Listener | None) -> Verdict:
    guard.finish()
    happened = guard.drain()
    if listener:
        listener(*happened)
    guard.tracker.learner.close()
    return guard.verdict()


def _same_test(one: BucklingTest, other: BucklingTest) -> bool:
    return (one.specimen, one.limits) == (other.specimen, other.limits)


def _ordered_stop(events: list[Event]) -> Trip | None:
    """A stop that the samples alone cannot show."""
    for event in events:
        if event.kind == "stop" and event.data["ordered"]:
            return Trip(event.time, event.data["reason"], event.message)
    return None


def _run_feed(run: SavedRun, split_at: float) -> Feed:
    """The rows of all sources in the order that the guard saw them, each with its samples."""
    streams = [_Stream(run, source, names) for source, names in run.channels_by_source.items()]
    seen = np.concatenate([stream.seen for stream in streams])
    owner = np.concatenate([np.full(len(s.seen), i) for i, s in enumerate(streams)])
    order = np.argsort(seen, kind="stable")
    owner, late = owner[order], seen[order] > split_at
    breaks = (np.diff(owner) != 0) | (late[1:] != late[:-1])
    breaks[_CHUNK::_CHUNK] = True
    for group in np.split(owner, np.flatnonzero(breaks) + 1) if len(owner) else ():
        yield streams[group[0]].take(len(group))
    for stream in streams:
        yield stream.samples_until(np.inf), None


class _Stream:
    def __init__(self, run: SavedRun, source: str, channels: list[str]) -> None:
        self._columns = {name: COLUMNS.get(name, name) for name in channels}
        self._rows = run.rows(source)
        self.seen = self._rows.get(layout.SEEN, np.empty(0))
        samples = run.samples(source)
        self._samples = Block(
            samples[layout.TIME], {n: samples[c] for n, c in self._columns.items()}
        )
        self._reduced = self._columns[channels[0]] + layout.LOW in self._rows
        self._reach = 0.5 / run.record["log_rate_Hz"] if self._reduced else 0.0
        self._next_row = self._next_sample = 0

    def take(self, count: int) -> tuple[Block, Rows]:
        part = slice(self._next_row, self._next_row + count)
        self._next_row += count
        mean, low, high = (
            {name: self._rows[column + suffix][part] for name, column in self._columns.items()}
            for suffix in (("", layout.LOW, layout.HIGH) if self._reduced else ("", "", ""))
        )
        time = self._rows[layout.TIME][part]
        return self.samples_until(time[-1] + self._reach), Rows(
            time, self.seen[part], mean, low, high
        )

    def samples_until(self, time: float) -> Block:
        start = self._next_sample
        self._next_sample = int(np.searchsorted(self._samples.time, time, side="right"))
        return slice_block(self._samples, slice(start, self._next_sample))


def _as_block(log: "pd.DataFrame") -> Block:
    time = log[layout.TIME].to_numpy(float)
    timed = np.isfinite(time)
    if (backwards := np.flatnonzero(np.diff(time[timed]) < 0)).size:
        raise InputError(
            f"The time goes backwards after {time[timed][backwards[0]]:g} s. "
            "Replay one test at a time, or name another time column with --column."
        )
    columns = {name: log[column] for name, column in COLUMNS.items() if column in log}
    return Block(time[timed], {name: c.to_numpy(float)[timed] for name, c in columns.items()})


def _period(time: FloatArray) -> float:
    first = time[: 4 * _FIRST_ROWS]
    steps = np.diff(first)
    return float(np.median(steps[steps > 0])) if steps.any() else 1 / _LOG_RATE


def _zero(block: Block, name: str) -> float:
    """The reading before the force first rises. The force itself is taken as the log gives it."""
    if name not in ("travel", "deflection"):
        return 0.0
    values, force = block.values[name], block.values["force"]
    valid = np.flatnonzero(np.isfinite(values))[:_FIRST_ROWS]
    noise = np.nanmedian(np.abs(np.diff(force[valid], 2))) if len(valid) > 2 else 0.0
    risen = np.abs(force[valid] - np.nanmedian(force[valid[:3]])) > 4 * noise
    idle = max(int(risen.argmax()) if risen.any() else len(valid), 3)
    if name == "travel":  # it may be closing a gap while the force is still idle
        idle = 3
    return float(np.median(values[valid[:idle]]))
