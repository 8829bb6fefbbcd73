"""Keyence IL amplifiers behind a DL-RS1A, polled over RS-232."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Literal

from drivers.protocols import Block, Clock, InstrumentError, SourceInfo
from drivers.serial.port import Baud, Framing, SerialPort, Timeout
from drivers.settings import Port, Unit
from drivers.timing import Pace, one_sample

# Five digits, with the point where the head puts it.
_VALUE = re.compile(r"[+-](?=.{6}$)(?:\d+\.\d+|E+\.E+)")
# Three of these parse as numbers, so the digits are compared first.
_NO_MEASUREMENT = {
    "+99999": "above its range",
    "-99999": "below its range",
    "-99998": "no target",
    "+EEEEE": "amplifier fault",
}
_FIRST_REPLY_TIME = 1.0  # s


@dataclass(frozen=True)
class Amplifier:
    input: Literal[0, 1, 2, 3, 4, 5, 6, 7] = 0  # its ID: the main unit is 0


class KeyenceIl:
    def __init__(
        self,
        inputs: Mapping[str, Amplifier],
        port: Port,
        baud: Baud = 9600,
        framing: Framing = "8N1",
        rate: Annotated[float, Unit("Hz", 0.1, 100)] = 20.0,
        timeout: Timeout = 0.4,
    ) -> None:
        self._port = SerialPort(port, baud, framing)
        self._amplifiers = {name: amplifier.input for name, amplifier in inputs.items()}
        self._rate, self._timeout = rate, timeout
        self.units = dict.fromkeys(inputs, "mm")
        self.resources = (port,)

    def open(self, clock: Clock) -> SourceInfo:
        self._port.open()
        # The first command can meet half of an earlier one in the unit's buffer.
        if not (fields := _fields(self._poll(_FIRST_REPLY_TIME))):
            reply = self._poll(_FIRST_REPLY_TIME)
            if not (fields := _fields(reply)):
                raise self._port.no_reply(reply.encode("latin-1"))
        if (highest := max(self._amplifiers.values())) >= len(fields):
            raise InstrumentError(
                f"There is no amplifier {highest} on {self._port.name}: it has {len(fields)}, "
                "counted from 0. Correct the channel's input."
            )
        self._points = [field.index(".") for field in fields]
        # A request and its reply take their time on the line, at 10 bits a character.
        rate = min(self._rate, 1 / (0.004 + 10 * (8 + 8 * len(fields)) / self._port.baud))
        self._clock, self._pace = clock, Pace(rate, clock)
        steps = {name: 10.0 ** (self._points[i] - 6) for name, i in self._amplifiers.items()}
        settings = {name: f"amplifier {i}" for name, i in self._amplifiers.items()}
        return SourceInfo(f"Keyence IL with DL-RS1A on {self._port.name}", rate, steps, settings)

    def read(self) -> Block | None:
        if not self._pace.wait():
            return None
        asked = self._clock()
        reply = self._poll(self._timeout)
        instant, fields = (asked + self._clock()) / 2, _fields(reply)
        values = dict.fromkeys(self._amplifiers, math.nan)
        if [field.index(".") for field in fields] != self._points:
            return one_sample(instant, values, _complaint(reply))
        problem = ""
        for name, index in self._amplifiers.items():
            if meaning := _NO_MEASUREMENT.get(fields[index].replace(".", "").replace("-E", "+E")):
                problem = meaning
            else:
                values[name] = float(fields[index])
        return one_sample(instant, values, problem)

    def close(self) -> None:
        self._port.close()

    def _poll(self, timeout: float) -> str:
        """The reply with its line end, if that came."""
        self._port.discard()
        self._port.write(b"M0\r\n")
        reply, whole = self._port.read_until(b"\r\n", timeout)
        return reply.decode("latin-1") + "\r\n" * whole


def _fields(reply: str) -> list[str]:
    """One value for each amplifier, or none at all if the reply is not exactly as it should be."""
    header, *fields = reply.removesuffix("\r\n").split(",")
    sound = header == "M0" and reply.endswith("\r\n") and all(map(_VALUE.fullmatch, fields))
    return fields if sound else []


def _complaint(reply: str) -> str:
    if error := re.fullmatch(r"ER,\w\w,(\d\d)\r\n", reply):
        return f"the DL-RS1A reports error {error[1]}"
    return f"a broken reply, {reply[:40]!a}" if reply else "no reply in time"
