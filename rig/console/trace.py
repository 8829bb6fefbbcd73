"""The readings of a test, thinned so that a day costs a page no more than a few minutes."""

from collections.abc import Sequence

import numpy as np

from analysis.arrays import FloatArray

TIME, FORCE, DEFLECTION = 0, 1, 3  # columns, as in the guard's `Reading`

BUCKETS = 300  # each keeps up to four rows
MOST_ROWS = 1600
_SHARE_OF_CHANGE = 0.2  # of the time axis, for each of: loading, bowing, unloading


class Trace:
    """Rows are only appended, until a thinning starts a new `revision`."""

    def __init__(self) -> None:
        self.rows: list[Sequence[float]] = []
        self.revision = 0

    def extend(self, rows: Sequence[Sequence[float]]) -> None:
        self.rows += rows
        if len(self.rows) > MOST_ROWS:
            table = np.array(self.rows)
            self.rows = table[keep_peaks(*table[:, [TIME, FORCE, DEFLECTION]].T)].tolist()
            self.revision += 1


def keep_peaks(time: FloatArray, force: FloatArray, deflection: FloatArray) -> list[int]:
    """The rows to draw: the ends, and each bucket's extremes of force and of deflection."""
    if len(time) <= 4 * BUCKETS:
        return list(range(len(time)))
    # A quick ramp before a long hold takes little time, but is much of the load-deflection curve.
    rising, bowing = _running_peak(force), _running_peak(np.abs(deflection))
    falling = 1 - _running_peak(force[::-1])[::-1]
    progress = _running_peak(time - time[0]) + _SHARE_OF_CHANGE * (rising + bowing + falling)
    edges = np.searchsorted(progress, np.linspace(progress[0], progress[-1], BUCKETS + 1)[1:-1])
    kept = {0, len(time) - 1}
    for values in (force, -force, deflection, -deflection):
        parts = np.split(np.nan_to_num(values, nan=-np.inf), edges)
        starts = [0, *edges.tolist()]
        kept |= {at + int(p.argmax()) for at, p in zip(starts, parts, strict=True) if len(p)}
    return sorted(kept)


def _running_peak(values: FloatArray) -> FloatArray:
    """From 0 to 1, and never falling, so that noise adds nothing to it."""
    peak = np.maximum.accumulate(np.nan_to_num(values).clip(min=0))
    return np.asarray(peak / peak[-1]) if peak[-1] > 0 else peak
