"""How far a machine's own controller has come in the procedure, judged from the measurements."""

import math

from analysis.response.procedure import Procedure

_TOLERANCE = 0.02  # of a target: the controller's calibration is not ours
_PATIENCE = 2.0  # s


class Progress:
    def __init__(self, procedure: Procedure) -> None:
        self.procedure = procedure
        self.index = 0
        self.step_began = 0.0  # s from the onset of load
        self._near_since = math.inf

    @property
    def finished(self) -> bool:
        return self.index >= len(self.procedure)

    def observe(self, elapsed: float, force: float, travel: float) -> None:
        """`elapsed` counts from the onset of load."""
        while not self.finished and (ended := self._end(elapsed, force, travel)) is not None:
            self.index, self.step_began, self._near_since = self.index + 1, ended, math.inf

    def _end(self, elapsed: float, force: float, travel: float) -> float | None:
        step = self.procedure[self.index]
        if step.until is None:
            return None
        if step.until.quantity == "duration":
            due = self.step_began + step.until.value
            return due if elapsed >= due else None
        measured = force if step.until.quantity == "force" else travel
        short = (step.until.value - measured) * math.copysign(1.0, step.rate)
        if short <= 0:
            return elapsed
        margin = _TOLERANCE * self._scale(step.until.quantity)
        if not short <= margin:
            self._near_since = math.inf
            return None
        # Near the target for longer than the ramp needs to cover the rest: the machine is there.
        self._near_since = min(self._near_since, elapsed)
        rate = abs(step.rate) if step.until.quantity == step.control else 0.0
        needed = margin / rate if rate else 0.1 * (self._near_since - self.step_began)
        return self._near_since if elapsed > self._near_since + 1.5 * needed + _PATIENCE else None

    def _scale(self, quantity: str) -> float:
        return max(
            s.until.value for s in self.procedure if s.until and s.until.quantity == quantity
        )
