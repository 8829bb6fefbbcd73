"""Keysight meters (34461A) and scanners (34970A, DAQ970A), polled with READ?."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal

from analysis.errors import InputError
from drivers.protocols import Block, Clock, InstrumentError, SourceInfo
from drivers.settings import Command, Unit
from drivers.timing import Pace, one_sample
from drivers.visa.link import SETUP_TIME, Address, Link, NoReplyError

# In full: the tail of a split reply, "6789E-03", is a number too.
_READING = re.compile(r"[+-]\d\.\d+E[+-]\d{2,3}")
_OVERLOAD = 9e37
_GRACE = 0.25  # s, beyond twice the time that the first reading took


@dataclass(frozen=True, kw_only=True)
class Voltage:
    unit: ClassVar[str] = "V"

    input: int | None = None  # a scanner's channel
    range: Annotated[float, Unit("V", 0.1, 300)] = 10.0
    nplc: float = 1.0  # mains cycles over which a reading is averaged; 0 leaves it as it is

    def commands(self) -> list[str]:
        digits = "" if self.input is None else ",DEF"
        averaging = [f"SENS:VOLT:DC:NPLC {self.nplc:g}"] if self.nplc else []
        return [f"CONF:VOLT:DC {self.range:g}{digits}", *averaging]


@dataclass(frozen=True, kw_only=True)
class Thermocouple:
    unit: ClassVar[str] = "degC"

    input: int | None = None
    type: Literal["B", "E", "J", "K", "N", "R", "S", "T"]

    def commands(self) -> list[str]:
        return [f"CONF:TEMP TC,{self.type}", "UNIT:TEMP C"]


@dataclass(frozen=True, kw_only=True)
class Pt100:
    unit: ClassVar[str] = "degC"

    input: int | None = None
    wires: Literal[2, 4] = 4

    def commands(self) -> list[str]:
        curve = "" if self.input is None else ",85"
        return [f"CONF:TEMP {'FRTD' if self.wires == 4 else 'RTD'}{curve}", "UNIT:TEMP C"]


_Inputs = Mapping[str, Voltage | Thermocouple | Pt100]


class Meter:
    def __init__(
        self,
        inputs: _Inputs,
        address: Address,
        rate: Annotated[float, Unit("Hz", 0.01, 100)] = 5.0,
        timeout: Annotated[float, Unit("s", 0.05, 60)] | None = None,
        setup: tuple[Command, ...] = (),
        library: str = "@py",
        baud: int = 9600,
    ) -> None:
        if any("?" in command for command in setup):
            raise InputError("`setup` cannot hold a query: its reply would pass for a reading.")
        # A scanner answers in the order of its channels.
        self._inputs = dict(sorted(inputs.items(), key=lambda item: item[1].input or 0))
        self._commands = [*self._configuration(), *setup]
        self._link, self._rate, self._timeout = Link(address, library, baud), rate, timeout
        self._width = 0
        self.units = {name: item.unit for name, item in inputs.items()}
        self.resources = (address,)

    def open(self, clock: Clock) -> SourceInfo:
        identity = self._connect()
        asked = clock()
        reply = self._link.ask("READ?", max(self._timeout or 0, SETUP_TIME))
        took = clock() - asked
        if not self._numbers(reply):
            raise InstrumentError(
                f"{identity} answers READ? with {reply[:60]!a}, not with one plain number for each "
                f"of its {len(self._inputs)} channels. Check `setup`."
            )
        rate = 1 / max(1 / self._rate, took)
        slow = f"A reading of {self._link.address} takes {took:.2f} s, too long for its rate."
        self._clock, self._pace = clock, Pace(self._rate, clock)
        self._wait, self._out_of_step = self._timeout or _GRACE + 2 * took, False
        settings = {"set-up": "; ".join(self._commands)}
        return SourceInfo(identity, rate, {}, settings, (slow,) if rate < 0.7 * self._rate else ())

    def read(self) -> Block | None:
        if self._out_of_step:
            self._link.close()
            self._connect()  # with the set-up, which a power cut would have erased
            self._out_of_step = False
        if not self._pace.wait():
            return None
        asked = self._clock()
        try:
            reply = self._link.ask("READ?", self._wait)
            numbers, problem = self._numbers(reply), f"a broken reply, {reply[:40]!a}"
        except NoReplyError:
            numbers, problem = [], "no whole reply in time"
        instant = (asked + self._clock()) / 2
        if not numbers:
            self._out_of_step = True
            return one_sample(instant, dict.fromkeys(self._inputs, math.nan), problem)
        valid = [number if abs(number) < _OVERLOAD else math.nan for number in numbers]
        problem = "overload, or an open sensor" if any(map(math.isnan, valid)) else ""
        return one_sample(instant, dict(zip(self._inputs, valid, strict=True)), problem)

    def close(self) -> None:
        self._link.close()

    def _configuration(self) -> list[str]:
        first, *others = self._inputs.values()
        if others or first.input is not None:
            raise InputError('A meter reads one channel, with no `input`. Is it a "scpi-scanner"?')
        return first.commands()

    def _connect(self) -> str:
        identity = self._link.open()
        for command in ("*CLS", *self._commands):
            self._link.send(command)
        if errors := self._link.errors():
            raise InstrumentError(
                f"{identity} refused its set-up: {'; '.join(dict.fromkeys(errors))}. Check each "
                f"channel's kind, input and range. It was sent: {'; '.join(self._commands)}."
            )
        return identity

    def _numbers(self, reply: str) -> Sequence[float]:
        fields = [field.strip() for field in reply.split(",")]
        sound = len(fields) == len(self._inputs) and all(map(_READING.fullmatch, fields))
        if not sound:
            return []
        # The format is fixed, so a reading of another length has lost a digit on the way.
        widths = {len(field) for field in fields if abs(float(field)) < _OVERLOAD}
        self._width = self._width or max(widths, default=0)
        return [float(field) for field in fields] if widths <= {self._width} else []


class Scanner(Meter):
    def _configuration(self) -> list[str]:
        numbers = [item.input or 0 for item in self._inputs.values()]
        if len(set(numbers)) < len(numbers) or not all(100 < n < 1000 for n in numbers):
            raise InputError("Give each of its channels an input of its own, such as input = 101.")
        commands = [
            f"{c},(@{item.input})" for item in self._inputs.values() for c in item.commands()
        ]
        # Last, because each CONF replaces the scan list.
        return [*commands, f"ROUT:SCAN (@{','.join(map(str, numbers))})"]
