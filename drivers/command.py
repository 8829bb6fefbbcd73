"""Command mode: the procedure goes to the controller's external-command input as a voltage."""

import math
import threading
import time
from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import Protocol

from analysis.response.procedure import UNITS, Control, Procedure, Sequencer
from drivers.protocols import InstrumentError, Machine, MachineInfo

_LONGEST_MOVE = 0.1  # s at the highest rate, however late a call comes
_CLOSING_TIME, _CLOSING_TICK = 10.0, 0.02  # s
_FORCE_IS_GONE = 0.02  # of its peak
_READINGS_LAG = 1.0  # s after a stop in which they may still rise
_STILL_RISING = 0.05  # of the command
_COARSE = 2.0  # s between steps, beyond which a ramp is a staircase to the specimen


class AnalogOutput(Protocol):
    def open(self) -> float:
        """Connect, and give one step of the converter in volts."""

    def write(self, volts: float) -> None: ...

    def close(self) -> None: ...


@dataclass(frozen=True)
class CommandInput:
    """The controller's input. 0 V asks for the force or position at which the test begins."""

    control: Control
    scale: float  # N or mm of compression for each volt, of either sign
    volts: float  # the most that is ever sent, of either sign
    max_rate: float  # N/s or mm/s. A stop unloads at this rate.
    unloads_itself: bool  # when the permit is withdrawn

    @property
    def span(self) -> float:
        return abs(self.scale) * self.volts


class CommandedMachine:
    """A stop ramps the command back to zero.

    A controller that only holds on an open contact would not follow that ramp. So there the permit
    stays until the command is at zero, and the watchdog covers that time.
    """

    def __init__(
        self, permit: Machine, output: AnalogOutput, command: CommandInput, procedure: Procedure
    ) -> None:
        self._permit, self._output, self._command = permit, output, command
        self._program = Sequencer(procedure)
        self._lock = threading.Lock()
        self._started = self._stopping = False
        self._sent = self._peak = self._unloading_for = 0.0
        self._ceiling = math.inf  # which the controlled quantity cannot pass if it is following
        self._moved_at = math.nan

    def open(self) -> MachineInfo:
        info = self._permit.open()
        step = abs(self._command.scale) * self._output.open()
        self._output.write(0.0)
        slowest = min(abs(s.rate) for s in self._program.procedure if s.rate)
        size = f"{step * 1000:.3g} µm" if self._command.control == "travel" else f"{step:.3g} N"
        steps = f"{size}, which the slowest ramp takes every {step / slowest:.3g} s"
        coarse = f"The command moves in steps of {steps}. Make the controller's span smaller."
        return replace(
            info,
            runs_procedure=True,
            settings={**info.settings, "command step": steps},
            warnings=info.warnings + ((coarse,) if step / slowest > _COARSE else ()),
        )

    def start(self, procedure: Procedure) -> None:
        with self._lock:
            if self._stopping:
                return
            self._program, self._started = Sequencer(procedure), True
        self._permit.start(procedure)

    def keep_alive(self, now: float, force: float, travel: float) -> bool:
        elapsed = 0.0 if math.isnan(self._moved_at) else now - self._moved_at
        self._moved_at, self._peak = now, max(self._peak, force)
        try:
            self._permit.keep_alive(now, force, travel)
            if self._stopping:
                self._move_towards(0.0, elapsed)
                self._unloading_for += elapsed
                if self._sent == 0 or self._out_of_hand(force, travel):
                    self._permit.stop()
            elif self._started:
                self._move_towards(self._program.advance(elapsed), elapsed)
                self._program.observe(force, travel)
        except InstrumentError:
            self._stopping = True
            self._permit.stop()
            raise
        return self._program.finished

    def stop(self) -> None:
        with self._lock:
            self._stopping = True
        if self._command.unloads_itself or self._sent == 0:
            self._permit.stop()

    def close(self) -> None:
        with ExitStack() as afterwards:
            afterwards.callback(self._output.close)
            afterwards.callback(self._permit.close)
            self.stop()
            for _ in range(round(_CLOSING_TIME / _CLOSING_TICK)):
                if self._sent == 0:
                    break
                time.sleep(_CLOSING_TICK)
                self.keep_alive(self._moved_at + _CLOSING_TICK, math.nan, math.nan)

    def _out_of_hand(self, force: float, travel: float) -> bool:
        """Whether holding has become safer than unloading."""
        by_force = self._command.control == "force"
        if by_force and force < _FORCE_IS_GONE * self._peak and self._peak > self._sent / 2:
            return True  # the specimen has broken, and the actuator would run
        measured = force if by_force else travel
        if self._unloading_for > _READINGS_LAG and math.isinf(self._ceiling):
            self._ceiling = measured + _STILL_RISING * self._sent
        return measured > self._ceiling

    def _move_towards(self, setpoint: float, elapsed: float) -> None:
        command = self._command
        if setpoint > command.span:
            raise InstrumentError(
                f"The command has reached the end of its range, {command.span:g} "
                f"{UNITS[command.control]}. Check its scale against the controller's span."
            )
        reach = command.max_rate * min(elapsed, _LONGEST_MOVE)
        value = max(min(setpoint, self._sent + reach), self._sent - reach, 0.0)  # it never pulls
        if value != self._sent:
            self._output.write(value / command.scale)
            self._sent = value
