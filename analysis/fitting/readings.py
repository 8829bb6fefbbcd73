"""The channels of a log as arrays, and their reduction to a few block means."""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import FloatArray
from analysis.fitting.cleaning import Mask, noise_level, runs

_PROGRESS_POINTS = 2000
_GRADING_ROUNDS = 6


@dataclass(frozen=True, eq=False)
class Readings:
    """Rows of a log, or means of `count` rows each. A channel that was not logged is NaN.

    Without a time column, `time` is the row number. `age` counts from the onset of load, and runs
    faster or slower than `time` where a logged temperature differs from the specimen's.
    """

    time: FloatArray
    age: FloatArray
    force: FloatArray
    deflection: FloatArray
    travel: FloatArray
    count: FloatArray

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, rows: slice | Mask) -> Self:
        return type(self)(*(channel[rows] for channel in self._channels()))

    def followed_by(self, later: Self) -> Self:
        return type(self)(*map(np.append, self._channels(), later._channels()))

    def in_blocks(self, about: int) -> Self:
        """Means of consecutive rows, in blocks that are shortest where most happens."""
        if len(self) <= about:
            return self
        progress = self._progress()
        starts = np.searchsorted(progress, np.linspace(0, progress[-1], about, endpoint=False))
        starts = _graded(np.unique(starts), len(self))
        means = type(self)(*(_means(channel, starts) for channel in self._channels()))
        return replace(means, count=np.add.reduceat(self.count, starts))

    def in_steps(self) -> Self:
        """Medians over each run of one deflection, for readings that were keyed in by hand."""
        starts = runs(self.deflection)
        parts = (np.split(channel, starts[1:]) for channel in self._channels())
        medians = type(self)(*(np.array([np.median(run) for run in part]) for part in parts))
        return replace(medians, count=np.ones(len(starts)))

    def _channels(self) -> list[FloatArray]:
        return [getattr(self, field.name) for field in fields(self)]

    def _progress(self) -> FloatArray:
        """Rises with force, deflection and time. Running maxima keep noise from adding to it."""
        highest = np.maximum.accumulate(self.force)
        bowed = _share(np.fmax.accumulate(np.nan_to_num(abs(self.deflection - self.deflection[0]))))
        elapsed = _share(self.time)
        progress = 2 * _share(highest) + bowed + np.sqrt(bowed) + (elapsed + np.sqrt(elapsed)) / 2
        # Unloading and reloading move no maximum, so their path is measured apart.
        rows = np.arange(len(self))
        marks = rows[:: 1 + len(self) // _PROGRESS_POINTS]
        moves = np.abs(np.diff((highest - self.force)[marks], prepend=0.0))
        path = np.cumsum(np.where(moves > 5 * noise_level(self.force), moves, 0.0))
        return np.asarray(progress + 2 * np.interp(rows, marks, path) / max(abs(highest[-1]), 1e-9))


def _graded(starts: NDArray[np.intp], rows: int) -> NDArray[np.intp]:
    """Halves each block that is far longer than its neighbour, or the last: a corner lies there."""
    for _ in range(_GRADING_ROUNDS):
        lengths = np.diff(starts, append=rows)
        beside = np.minimum(np.append(lengths[1:], 1), np.append(lengths[0], lengths[:-1]))
        starts = np.union1d(starts, (starts + lengths // 2)[lengths > 3 * beside])
    return starts


def _share(rising: FloatArray) -> FloatArray:
    return np.asarray((rising - rising[0]) / max(rising[-1] - rising[0], 1e-12))


def _means(values: FloatArray, starts: NDArray[np.intp]) -> FloatArray:
    known = np.isfinite(values)
    counts = np.add.reduceat(known, starts, dtype=float)
    sums = np.add.reduceat(np.where(known, values, 0.0), starts)
    return np.asarray(sums / np.where(counts > 0, counts, np.nan))
