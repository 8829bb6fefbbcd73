"""The steps of a test, and the setpoint that they ask for as time passes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

Control = Literal["force", "travel"]

UNITS = {"force": "N", "travel": "mm", "duration": "s"}


@dataclass(frozen=True)
class Until:
    quantity: Literal["force", "travel", "duration"]
    value: float


@dataclass(frozen=True)
class Step:
    """A ramp in N/s or mm/s, or a hold (rate 0). With no `until`, only a limit ends it."""

    control: Control
    rate: float
    until: Until | None = None

    def __str__(self) -> str:
        if self.rate == 0:
            action = f"hold the {self.control}"
        elif self.control == "force":
            action = f"ramp at {self.rate:g} N/s"
        else:
            action = f"ramp at {self.rate * 60:g} mm/min"
        if self.until is None:
            return f"{action} until a limit"
        word = "for" if self.until.quantity == "duration" else "to"
        return f"{action} {word} {self.until.value:g} {UNITS[self.until.quantity]}"


Procedure = Sequence[Step]


class Sequencer:
    """Walks through a procedure as a machine's controller does."""

    def __init__(self, procedure: Procedure) -> None:
        self.procedure = procedure
        self.index = 0
        self.elapsed = 0.0  # in this step
        self.control: Control = procedure[0].control
        self.setpoint = 0.0

    @property
    def finished(self) -> bool:
        return self.index >= len(self.procedure)

    @property
    def time_left(self) -> float:
        """In this step. Infinite where the specimen's response decides."""
        if self.finished or (until := (step := self.procedure[self.index]).until) is None:
            return math.inf
        if until.quantity == "duration":
            return max(until.value - self.elapsed, 0.0)
        if until.quantity == step.control and step.rate:
            return max((until.value - self.setpoint) / step.rate, 0.0)
        return math.inf

    def advance(self, seconds: float) -> float:
        """The setpoint after `seconds`. It never passes the end of the step."""
        if not self.finished:
            seconds = min(seconds, self.time_left)
            self.elapsed += seconds
            self.setpoint += self.procedure[self.index].rate * seconds
        return self.setpoint

    def observe(self, force: float, travel: float) -> None:
        """Go on to the next step if this one has ended."""
        measured = {"force": force, "travel": travel}
        while not self.finished and self._step_ended(measured):
            self.index += 1
            self.elapsed = 0.0
            if not self.finished and self.procedure[self.index].control != self.control:
                self.control = self.procedure[self.index].control
                self.setpoint = measured[self.control]

    def _step_ended(self, measured: dict[str, float]) -> bool:
        step = self.procedure[self.index]
        if step.until is None or step.until.quantity in ("duration", step.control):
            return self.time_left < 1e-9
        return (measured[step.until.quantity] - step.until.value) * step.rate >= 0
