"""Fits one family of hypotheses to the latest blocks, by Gauss-Newton.

Older blocks retire into a few linear equations and the interlayer's state at their end.
"""

from collections.abc import Sequence

import numpy as np

from analysis.arrays import FloatArray
from analysis.landmarks.onset import reference_load
from analysis.live import unknowns as unknown
from analysis.live.blocks import Block
from analysis.live.error_budget import error_budget, rate_of
from analysis.live.posterior import Equations, condensed, honest_errors, solve, weighted
from analysis.live.trial import FIRST_BLOCKS, Moment, Tangent, Trial
from analysis.specimen import Specimen

_ITERATIONS, _SHORTENINGS = 5, 4
_SETTLED, _SETTLED_SHARE = 4.0, 0.03  # a gain in χ² so small that the point is inside the posterior
_LONGEST_STRIDE = 0.7  # in the logarithm of a factor
_OVERSHOOT = 0.1  # of the deflection


class Window:
    def __init__(self, specimen: Specimen, reshaped: bool) -> None:
        self.base = unknown.creeping(specimen) if reshaped else specimen  # all unknowns at zero
        self._reference = reference_load(specimen)
        self._hypotheses = unknown.Hypotheses.about(specimen, reshaped)
        self._start: Moment | None = None
        self._retired: FloatArray = np.empty((0, unknown.COUNT + 1))
        self._first_time = 0.0
        self._table = np.empty((0, len(Block._fields)))  # the blocks again, as an array
        self.blocks: list[Block] = []
        self.trial = self._run(np.zeros(unknown.COUNT))
        self.posterior = solve(np.zeros((1, unknown.COUNT + 1)), self._hypotheses)
        self.errors = self.misfits = np.empty(0)  # of each block

    def extend(self, blocks: Sequence[Block]) -> None:
        knew_the_start = len(self.blocks) >= FIRST_BLOCKS
        self.blocks += blocks
        self._table = np.vstack([self._table, blocks])
        if knew_the_start:
            self.trial = self._standing(self.trial.extend(blocks))
        else:
            self._first_time = self.blocks[0].time
            self.trial = self._standing(self._run(self.trial.point))

    def refit(self, errors: FloatArray | None = None) -> None:
        """With the given `errors`, or with those that this fit's own residuals suggest."""
        for left in reversed(range(_ITERATIONS + 1)):
            equations = self._equations()
            if errors is None:
                self.errors, self.misfits = honest_errors(
                    equations, self._retired, self._hypotheses
                )
            else:
                self.errors = errors
            rows = np.vstack([self._retired, weighted(equations, self.errors)])
            self.posterior = solve(rows, self._hypotheses)
            if not left or self._is_settled(rows) or not self._stride():
                break

    def retire(self, count: int) -> None:
        rows = weighted(self._equations(), self.errors)[:count]
        self._retired = condensed(np.vstack([self._retired, rows]))
        self._start = self._run(self.trial.point, count).moment()
        self.blocks, self._table = self.blocks[count:], self._table[count:]
        self.trial = self._standing(self._run(self.trial.point))

    def deflections(self) -> FloatArray:
        """At mid-span in each block, as best known."""
        return self.trial.deflections().at(self.posterior.mean)

    def readings(self, trial: Trial) -> Tangent:
        """What the laser should read in each block."""
        time, _, force, *_ = self._table.T
        bending, gauge = trial.deflections(), self.base.mode.gauge
        slopes = bending.slopes * gauge
        slopes[:, unknown.ZERO] = 1.0
        slopes[:, unknown.DRIFT] = time - self._first_time
        slopes[:, unknown.LEAN] = force / self._reference
        slopes[:, unknown.LAG] = -rate_of(bending.values * gauge, time)
        added = slopes[:, unknown.ZERO :] @ trial.point[unknown.ZERO :]
        return Tangent(trial.point, bending.values * gauge + added, slopes)

    @property
    def _laser(self) -> FloatArray:
        return self._table[:, Block._fields.index("deflection")]

    def _run(self, point: FloatArray, count: int | None = None) -> Trial:
        trial = Trial(self.base, point, self._hypotheses.mechanical, self._start)
        return trial.extend(self.blocks[:count])

    def _standing(self, trial: Trial) -> Trial:
        """The real specimen has carried the force, so one that collapses under it is too thin."""
        thicker = 0.002
        while not trial.stands:
            if thicker > 2:
                raise ArithmeticError("no specimen like the test file's could carry this force")
            trial = self._run(trial.point + thicker * (np.arange(unknown.COUNT) == unknown.PLIES))
            thicker *= 2.5
        return trial

    def _is_settled(self, rows: FloatArray) -> bool:
        present, promised = (
            np.sum((rows @ np.append(at, -1.0)) ** 2) + at @ self.posterior.prior_precision @ at
            for at in (self.trial.point, self.posterior.likeliest)
        )
        return bool(present - promised < _SETTLED + _SETTLED_SHARE * promised)

    def _stride(self) -> bool:
        """Move the trial towards the best fit, if it can be done without running wild.

        The valley of χ² is narrow and curved, so a good stride often ends higher than it began.
        """
        point = self.trial.point
        stride = self.posterior.likeliest - point
        stride /= max(np.abs(stride[1 : unknown.ZERO]).max() / _LONGEST_STRIDE, 1.0)
        allowed = max(self._miss(self.trial), 1.0)
        for _ in range(_SHORTENINGS):
            trial = self._run(point + stride)
            if trial.stands and self._miss(trial) < allowed:
                self.trial = trial
                return True
            stride /= 3
        return False

    def _miss(self, trial: Trial) -> float:
        room = 10 * self.errors + _OVERSHOOT * np.abs(self._laser - self.trial.point[unknown.ZERO])
        return float(np.mean(((self._laser - self.readings(trial).values) / room) ** 2))

    def _equations(self) -> Equations:
        point = self.trial.point
        errors, tolerances = error_budget(self._table, self.trial.specimen, point)
        readings = self.readings(self.trial)
        targets = self._laser - readings.values + readings.slopes @ point
        return Equations(readings.slopes, targets, errors, tolerances)
