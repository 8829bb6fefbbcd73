"""The offset between two loggers, estimated from what they recorded.

For each trial offset, one signal is regressed on the other, and the best fit wins. A channel that
both files hold needs only a straight line. Deflection is no straight function of force, but it is
the creep response to the moment P·(e + a). So it is regressed on P and P·a, each also seen through
a few fading memories. That holds for any column, and needs nothing about the specimen.
"""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import FloatArray

_POINTS, _TRIALS, _ZOOMS = 1500, 400, 3
_MEMORIES = (0.02, 0.15, 1.0)  # as fractions of the common span
_LEAST_OVERLAP = 0.4  # of the shorter log, and of each signal's range
_WORST_MISFIT = 0.25  # rms, over the signal's standard deviation
_WIDEST_DOUBT = 0.02  # of the shorter log


@dataclass(frozen=True)
class Signal:
    time: FloatArray
    values: FloatArray

    @classmethod
    def of(cls, time: FloatArray, values: FloatArray) -> "Signal":
        """In order of time, without gaps, and scaled to a range of 1."""
        known = np.flatnonzero(~np.isnan(time + values))
        known = known[np.argsort(time[known], kind="stable")][:: max(1, len(known) // 100_000)]
        scale = (np.ptp(values[known]) if len(known) else 0.0) or 1.0
        return cls(time[known], values[known] / scale)

    @property
    def span(self) -> float:
        return float(self.time[-1] - self.time[0]) if len(self.time) > 20 else 0.0


def estimate_offset(cause: Signal, effect: Signal, alike: bool) -> tuple[float, float] | None:
    """What to add to the times of `effect`, and its uncertainty; None if they do not tell."""
    shorter = min(cause.span, effect.span)
    if not shorter:
        return None
    margin = _LEAST_OVERLAP * shorter
    low, high = cause.time[0] - effect.time[-1] + margin, cause.time[-1] - effect.time[0] - margin
    offsets = np.linspace(low, high, min(4000, int(_TRIALS * (high - low) / shorter)))
    misfits = np.array([_misfit(cause, effect, offset, alike) for offset in offsets])
    step = offsets[1] - offsets[0]
    for _ in range(_ZOOMS):
        near = offsets[misfits.argmin()] + np.linspace(-step, step, 21)
        offsets = np.append(offsets, near)
        misfits = np.append(misfits, [_misfit(cause, effect, offset, alike) for offset in near])
        step /= 10
    best = offsets[misfits.argmin()]
    doubt = np.abs(offsets[misfits <= 1.1 * misfits.min() + 1e-6] - best).max()
    if misfits.min() > _WORST_MISFIT or doubt > _WIDEST_DOUBT * shorter:
        return None
    return float(best), float(max(doubt, step))


def _misfit(cause: Signal, effect: Signal, offset: float, alike: bool) -> float:
    start = max(cause.time[0], effect.time[0] + offset)
    stop = min(cause.time[-1], effect.time[-1] + offset)
    # At the effect's own samples: interpolating them would smooth their noise at some offsets only.
    first, last = np.searchsorted(effect.time, [start - offset, stop - offset])
    rows = np.arange(first, last, max(1, len(effect.time) // _POINTS))
    if len(rows) < 20:
        return np.inf
    time, response = effect.time[rows] + offset, effect.values[rows]
    load = np.interp(time, cause.time, cause.values)
    if min(np.ptp(load), np.ptp(response)) < _LEAST_OVERLAP:
        return np.inf
    terms = [np.ones(len(load)), load]
    if not alike:
        terms += [load * response, *_memories(time, np.array([load, load * response]))]
    basis = np.array(terms).T
    residual = response - basis @ np.linalg.lstsq(basis, response, rcond=None)[0]
    return float(residual.std() / response.std())


def _memories(time: FloatArray, signals: FloatArray) -> list[FloatArray]:
    """Each signal convolved with decaying exponentials, and the decay of what came before."""
    elapsed = (time - time[0]) / (time[-1] - time[0] or 1.0)
    terms = []
    for memory in _MEMORIES:
        growth = np.exp(elapsed / memory)
        gains = np.diff(growth) * (signals[:, 1:] + signals[:, :-1]) / 2
        terms += [1 / growth, *(np.cumsum(np.pad(gains, ((0, 0), (1, 0))), axis=1) / growth)]
    return terms
