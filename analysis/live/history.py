"""The whole test so far in a bounded number of blocks, so that an update's cost is bounded too."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analysis.arrays import FloatArray
from analysis.live.blocks import Block

MOST_BLOCKS = 64

_COARSE = 0.1  # of the reference load: a block that spans more blurs the curve
_RETURN = 0.1  # of the reference load: a fall in force that ends the first loading
# What counts as much as a change of force by the reference load, when blocks are merged.
_DEFLECTION_SCALE, _SMALL_BOW, _DURATION_SCALE = 2.5, 0.2, 12.0  # times itself; mm; times the age
_UNEVEN = 3.0  # the ratio of two durations beyond which the longer block keeps its own slope
_FIRST_BLOCKS, _LONG_AGO = 6, 300.0  # which tell what came before the log; s


class Columns(NamedTuple):
    """The fields of `Block`, each over all blocks."""

    time: FloatArray
    clock: FloatArray
    force: FloatArray
    travel: FloatArray
    deflection: FloatArray
    duration: FloatArray
    force_error: FloatArray
    travel_error: FloatArray
    deflection_error: FloatArray
    span: FloatArray


class History:
    """Merges the neighbours that differ least. Of many cycles it keeps the first loading and the
    latest blocks, and the mean force of what lies between."""

    def __init__(self, reference: float) -> None:
        self._reference = reference
        self._table = np.empty((0, len(Block._fields)))
        self.columns = Columns(*self._table.T)

    def add(self, blocks: Sequence[Block]) -> None:
        table = np.vstack([self._table, blocks])
        while len(table) > MOST_BLOCKS:
            first = self._cheapest_pair(Columns(*table.T))
            table[first] = _merged(Columns(*table[first : first + 2].T))
            table = np.delete(table, first + 1, axis=0)
        self._table, self.columns = table, Columns(*table.T.copy())

    def _cheapest_pair(self, blocks: Columns) -> int:
        moved = np.abs(blocks.deflection[1:] - blocks.deflection[0])
        age = blocks.time[1:] - blocks.time[0] + blocks.duration[0]
        costs = (
            _spans(blocks) / self._reference
            + np.abs(np.diff(blocks.deflection)) / (_DEFLECTION_SCALE * (moved + _SMALL_BOW))
            + (blocks.duration[1:] + blocks.duration[:-1]) / (_DURATION_SCALE * age)
        )[:-2]  # the latest blocks are what a sudden change is judged by
        returned = blocks.force < np.maximum.accumulate(blocks.force) - _RETURN * self._reference
        if costs.min() > _COARSE and returned[: -MOST_BLOCKS // 4].any():
            return int(returned.argmax())
        return int(costs.argmin())


def steps_through(blocks: Columns) -> tuple[FloatArray, FloatArray]:
    """The seconds of age and the final force of each step: two to a block, ending in its
    middle. Beside a much shorter block, a block follows its own slope (a minmod limiter)."""
    clock = np.append(blocks.clock[0] - _time_to_load(blocks), blocks.clock)
    force = np.append(0.0, blocks.force)
    duration = np.append(blocks.duration[0], blocks.duration)
    seconds = np.maximum(np.diff(clock), 1e-6)
    slopes = np.diff(force) / seconds
    before, after = np.append(0.0, slopes), np.append(slopes, slopes[-1])
    own = np.where(before * after > 0, np.where(abs(before) < abs(after), before, after), 0.0)
    edge = duration[:-1] / (duration[:-1] + duration[1:])
    falls, grows = edge > _UNEVEN / (1 + _UNEVEN), edge < 1 / (1 + _UNEVEN)
    first = seconds * np.where(falls, edge, np.where(grows, 2 * edge, 0.5))
    between = force[:-1] + np.where(falls, own[:-1], slopes) * first
    between = np.where(grows, force[1:] - own[1:] * (seconds - first), between)
    return (
        np.column_stack([first, seconds - first]).ravel(),
        np.column_stack([between, force[1:]]).ravel(),
    )


def _spans(blocks: Columns) -> FloatArray:
    """Of each two neighbours together."""
    joined = np.abs(np.diff(blocks.force)) + (blocks.span[1:] + blocks.span[:-1]) / 2
    return np.maximum(joined, np.maximum(blocks.span[1:], blocks.span[:-1]))


def _merged(pair: Columns) -> list[float]:
    duration = float(pair.duration.sum())
    weights = pair.duration / duration
    means = np.array([pair.time, pair.clock, pair.force, pair.travel, pair.deflection]) @ weights
    errors = np.array([pair.force_error, pair.travel_error, pair.deflection_error]) * weights
    return [*means, duration, *np.hypot(*errors.T), _spans(pair)[0]]


def _time_to_load(blocks: Columns) -> float:
    """How long a force that is there from the first row took to come on: at the rate that it goes
    on with, or slowly if it stands still."""
    force, clock = blocks.force[:_FIRST_BLOCKS], blocks.clock[:_FIRST_BLOCKS]
    if force[-1] > force[0] > 0:
        return min(float(force[0] / (force[-1] - force[0]) * (clock[-1] - clock[0])), _LONG_AGO)
    return _LONG_AGO
