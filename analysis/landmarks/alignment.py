"""The offset between two loggers, estimated from what they recorded.

For each trial offset one signal is regressed on the other, and the best fit wins. A channel that
both files hold needs only a straight line. Deflection is the force times a factor that grows with
the force and drifts smoothly with time. So it can have a corner only where the force has one: at
the start of loading, of a hold, and of unloading. Those corners fix the offset, for any specimen.
"""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import FloatArray

_POINTS, _TRIALS, _ZOOMS = 1000, 150, 3
_KNOTS = 5
_CRITICAL_LOADS = (1.1, 1.6)  # over the peak force: the factor is a blend of their amplifications
_MEMORIES = (0.01, 0.1)  # of the log's span: the bow takes time to recover after unloading
_LEAST_OVERLAP = 0.5  # of the shorter log, and of each signal's range
_WORST_MISFIT = 0.1  # of what a constant leaves unexplained
_WIDEST_DOUBT = 0.03  # of the shorter log


@dataclass(frozen=True)
class Signal:
    time: FloatArray
    values: FloatArray

    @classmethod
    def of(cls, time: FloatArray, values: FloatArray, points: int) -> "Signal":
        """In order of time, without gaps, and scaled to a range of 1."""
        known = np.flatnonzero(~np.isnan(time + values))
        known = known[np.argsort(time[known], kind="stable")]
        block = max(1, len(known) // points)
        rows = known[: len(known) // block * block].reshape(-1, block)
        means = values[rows].mean(axis=1)
        return cls(time[rows].mean(axis=1), means / ((np.ptp(means) if len(means) else 0) or 1))

    @property
    def span(self) -> float:
        return float(self.time[-1] - self.time[0]) if len(self.time) > 50 else 0.0


def estimate_offset(
    cause: tuple[FloatArray, FloatArray], effect: tuple[FloatArray, FloatArray], alike: bool
) -> tuple[float, float] | None:
    """What to add to the times of `effect`, and its uncertainty; None if the data do not tell.

    Each signal is its times and its values. `alike` says that they are the same channel.
    """
    load, response = Signal.of(*cause, _POINTS), Signal.of(*effect, _POINTS)
    shorter = min(load.span, response.span)
    if not shorter or not (alike or _share_a_corner(load.values, response.values)):
        return None
    misfit = _Misfit(load, response, alike)
    margin = _LEAST_OVERLAP * shorter
    low, high = load.time[0] - response.time[-1] + margin, load.time[-1] - response.time[0] - margin
    offsets = np.linspace(low, high, min(2000, int(_TRIALS * (high - low) / shorter)))
    misfits = np.array([misfit(offset) for offset in offsets])
    step = offsets[1] - offsets[0]
    for _ in range(_ZOOMS):
        near = offsets[misfits.argmin()] + np.linspace(-2 * step, 2 * step, 21)
        offsets, misfits = np.append(offsets, near), np.append(misfits, list(map(misfit, near)))
        step /= 5
    best = offsets[misfits.argmin()]
    rivals = np.abs(offsets[misfits <= 1.2 * misfits.min() + 1e-9] - best).max()
    doubt = max(rivals, *(signal.span / len(signal.time) / 2 for signal in (load, response)))
    if misfits.min() > _WORST_MISFIT or rivals > _WIDEST_DOUBT * shorter:
        return None
    return float(best), float(2 * doubt)


def _share_a_corner(load: FloatArray, response: FloatArray) -> bool:
    """Whether both logs hold the end of the test, or else both hold its start."""
    steps = np.abs(np.diff(response))
    size = np.abs(response - response[0])
    has_ended = size[-1] < 0.8 * size.max() or steps.max() > 0.2
    if has_ended:
        return bool(load[-1] < load.max() - 0.2)
    return _starts_at_rest(load) and _starts_at_rest(response)


def _starts_at_rest(values: FloatArray) -> bool:
    start = values[: max(8, len(values) // 50)]
    drift = np.polyfit(np.linspace(0, 1, len(start)), start, 1)[0]
    return bool(abs(drift) <= 2 * np.diff(start).std() + 1e-9)


class _Misfit:
    """How badly the load explains the response, as a function of the offset."""

    def __init__(self, load: Signal, response: Signal, alike: bool) -> None:
        self._time, self._response = response.time, response.values
        self._load_time = load.time
        self._load = load.values - load.values.min()
        self._alike = alike
        size = np.abs(response.values - np.median(response.values[:5]))
        # Small deflections count as much as large ones, so that the start of loading is heard.
        self._weights = np.ones(len(size)) if alike else 1 / (size + 0.05)
        self._drifts = _drifts(response)
        shed = np.maximum.accumulate(self._load) - self._load
        self._shed = [shed, *(_faded(load.time, shed, span * load.span) for span in _MEMORIES)]

    def __call__(self, offset: float) -> float:
        time, response = self._time + offset, self._response
        common = slice(*np.searchsorted(time, self._load_time[[0, -1]]))
        # Beyond its record the load stands still. Otherwise an offset could win by
        # leaving out the very corner that it fails to explain.
        load = np.interp(time, self._load_time, self._load)
        if len(time[common]) < 50 or min(np.ptp(load), np.ptp(response[common])) < _LEAST_OVERLAP:
            return np.inf
        rows = common if self._alike else slice(None)
        terms = [np.ones(len(load)), load]
        if not self._alike:
            for critical in _CRITICAL_LOADS:
                terms += list(load / (critical - load) * self._drifts)
            terms += [np.interp(time, self._load_time, shed) for shed in self._shed]
        response, weights = response[rows], self._weights[rows]
        basis, target = np.array(terms).T[rows] * weights[:, None], response * weights
        residual = target - basis @ np.linalg.lstsq(basis, target, rcond=1e-9)[0]
        unexplained = (response - np.average(response, weights=weights**2)) * weights
        return float(np.abs(residual).mean() / np.abs(unexplained).mean())


def _drifts(response: Signal) -> FloatArray:
    """Cubic splines of time, with their knots closer where the response moves."""
    from scipy.interpolate import BSpline

    time = (response.time - response.time[0]) / response.span
    progress = time + np.maximum.accumulate(np.abs(response.values - response.values[0]))
    inner = np.interp(np.linspace(0, progress[-1], _KNOTS + 2)[1:-1], progress, time)
    knots = np.concatenate([np.zeros(4), inner, np.ones(4)])
    return np.asarray(BSpline.design_matrix(time, knots, 3).toarray().T)


def _faded(time: FloatArray, load: FloatArray, memory: float) -> FloatArray:
    """The load, averaged over its past with weights that decay in `memory` seconds."""
    growth = np.exp((time - time[0]) / memory)
    gains = np.diff(growth) * (load[1:] + load[:-1]) / 2
    return np.asarray(np.cumsum(np.concatenate([[0.0], gains])) / growth)
