"""Micro-Epsilon optoNCDT ILD1220, 1320 and 1420, streaming over RS422."""

import math
import re
import time
from collections.abc import Mapping
from typing import Annotated, ClassVar

import numpy as np
from numpy.typing import NDArray

from analysis.errors import InputError
from drivers.protocols import Block, Clock, InstrumentError, SourceInfo
from drivers.serial.optoncdt_frames import (
    ERRORS,
    FULL_SCALE,
    WORD_VALUES,
    FrameDecoder,
    Words,
    distance,
)
from drivers.serial.port import Baud, SerialPort
from drivers.settings import Command, Port, Unit
from drivers.timing import SampleClock

_PROMPT = b"->"
_REPLY_TIME, _QUIET_TIME = 2.0, 0.25  # s
_CLOCK_SLACK = 1.0  # s by which the counter may run ahead of the arrivals
_BITS_OF_A_WORD = 30
_MODELS = re.compile("ILD ?1[234]20")  # the 1402, 1700 and 1900 code their values differently
_REFUSAL = re.compile(r"^\s*(?:\w+ )?(E\d{3}\b.*)", re.MULTILINE)
_REMARK = re.compile(r"^\s*(?:\w+ )?(W\d{3}\b.*)", re.MULTILINE)


class OptoNcdt:
    units: ClassVar[Mapping[str, str]] = {"distance": "mm"}

    def __init__(
        self,
        port: Port,
        baud: Baud = 921600,
        rate: Annotated[float, Unit("Hz", 250, 8000)] = 1000.0,
        counter: bool = True,
        hold_off: Command = "OUTHOLD NONE",
    ) -> None:
        if (needed := rate * (1 + counter) * _BITS_OF_A_WORD) > baud:
            raise InputError(
                f"{rate:g} Hz needs {needed:.0f} baud, not {baud}. Lower the rate, or raise the "
                "baud rate on the sensor and here."
            )
        self._port = SerialPort(port, baud)
        self._rate, self._counter, self._hold_off = rate, counter, hold_off
        self.resources = (port,)

    def open(self, clock: Clock) -> SourceInfo:
        self._warnings: list[str] = []
        self._port.open()
        self._silence()
        info = _table(self._ask("GETINFO"), ":")
        identity, self._range = self._recognise(info)
        settings = self._configure()
        self._ask("OUTPUT RS422")
        self._decoder = FrameDecoder(len(self._order))
        self._clock, self._times, self._arrived = clock, SampleClock(self._rate), clock()
        self._held: Words = np.empty((0, len(self._order)), np.int64)
        self._step_to_held, self._discarded = 1, 0
        step = {"distance": 1.02 * self._range / FULL_SCALE}
        return SourceInfo(identity, self._rate, step, info | settings, tuple(self._warnings))

    def read(self) -> Block | None:
        frames, discarded = self._decoder.decode(self._port.read())
        self._discarded += discarded
        # The last frame waits for its successor, whose counter vouches for it.
        frames = np.concatenate([self._held, frames])
        self._held = frames[-1:]
        if len(frames) < 2:
            self._refuse_noise()
            return None
        now = self._clock()
        onward, sound = self._steps(frames, now)
        steps = np.cumsum(np.r_[self._step_to_held, onward[:-1]])
        self._step_to_held, self._arrived, self._discarded = int(onward[-1]), now, 0
        words = frames[:-1, self._order.index("DIST1")]
        values = np.where(sound, distance(words, self._range), np.nan)
        lost = int(onward.sum()) - len(onward)
        problem = "bytes were lost on the line" if lost or not sound.all() else ""
        if (word := int(words.max())) > FULL_SCALE:
            problem = ERRORS.get(word, f"error word {word}")
        return Block(self._times.times(steps, now), {"distance": values}, lost, problem)

    def close(self) -> None:
        self._port.close()

    def _steps(self, frames: Words, now: float) -> tuple[Words, NDArray[np.bool_]]:
        """The periods from each frame to the next, and whether the frame can be trusted.

        There is no checksum: lost bytes can splice two words into a believable third. Such a frame
        is followed by a jump of the counter.
        """
        if "COUNTER" not in self._order:
            steps = np.ones(len(frames) - 1, np.int64)
            steps[0] += math.ceil(self._discarded / self._decoder.frame_size)
            return steps, np.full(len(steps), True)
        steps = np.diff(frames[:, self._order.index("COUNTER")]) % WORD_VALUES
        possible = (steps > 0) & (steps < (now - self._arrived + _CLOCK_SLACK) * self._rate)
        return np.where(possible, steps, 1), steps == 1

    def _refuse_noise(self) -> None:
        if self._discarded > self._rate * self._decoder.frame_size / 2:
            raise InstrumentError(
                f"The bytes on {self._port.name} make no frames. Check the cable, and that the "
                f"sensor's baud rate is still {self._port.baud}."
            )

    def _silence(self) -> None:
        """Values mix with replies, so stop them first. The empty line ends any half command."""
        self._port.write(b"\nOUTPUT NONE\n")
        received, prompted = self._port.read_until(_PROMPT, _REPLY_TIME)
        if not prompted:
            raise self._port.no_reply(received)
        deadline = time.monotonic() + _REPLY_TIME
        while self._port.read_until(_PROMPT, _QUIET_TIME) != (b"", False):
            if time.monotonic() > deadline:
                raise InstrumentError("The sensor does not stop streaming. Switch it off and on.")

    def _ask(self, command: str, otherwise: str | None = None) -> str:
        """A refusal is an error, unless `otherwise` says what it means for the test."""
        self._port.write(f"{command}\n".encode("ascii"))
        received, prompted = self._port.read_until(_PROMPT, _REPLY_TIME)
        if not prompted:
            raise self._port.no_reply(received)
        reply = re.sub(r"[^\n -~]", "", received.decode("latin-1"))
        if refusal := _REFUSAL.search(reply):
            message = f'The sensor refused "{command}" ({refusal[1].strip()}).'
            if otherwise is None:
                raise InstrumentError(f"{message} Check the rig file against the sensor's manual.")
            self._warnings.append(f"{message} {otherwise}")
        elif remark := _REMARK.search(reply):
            self._warnings.append(f'The sensor answered "{command}" with {remark[1].strip()}.')
        return reply

    def _recognise(self, info: Mapping[str, str]) -> tuple[str, float]:
        name = info.get("Name", "")
        span = re.match(r"\d+(\.\d+)?(?= ?mm)", info.get("Measuring range", ""))
        if not _MODELS.match(name) or span is None:
            raise InstrumentError(
                f'"{name}" on {self._port.name} is not an ILD1220, 1320 or 1420 that states its '
                "range. Other models code their values differently: use their analog output."
            )
        return f"Micro-Epsilon {name}, serial {info.get('Serial', 'unknown')}", float(span[0])

    def _configure(self) -> dict[str, str]:
        self._ask("MASTERMV NONE", otherwise="Check that it is not mastered.")
        self._ask("OUTREDUCEDEVICE NONE", otherwise="Check that it sends every value.")
        self._ask(f"MEASRATE {self._rate / 1000:g}")
        self._ask(self._hold_off)
        self._order = self._choose_words()
        settings = _table(self._ask("PRINT"), " ")
        self._verify(settings)
        return settings

    def _choose_words(self) -> list[str]:
        """The words of a frame, in their order. The distance is not always the first."""
        uncounted = "Lost samples cannot be counted exactly."
        self._ask(f"OUTADD_RS422 {'COUNTER' if self._counter else 'NONE'}", otherwise=uncounted)
        names = re.findall(r"\w+", self._ask("GETOUTINFO_RS422", otherwise=uncounted).upper())
        order = [re.sub("^DIST.*", "DIST1", name) for name in names if name != "GETOUTINFO_RS422"]
        if "DIST1" in order:
            return order
        self._ask("OUTADD_RS422 NONE")  # a frame of one word needs no order
        return ["DIST1"]

    def _verify(self, settings: Mapping[str, str]) -> None:
        """A sensor that holds its last value makes a lost target look like a resting pane."""
        key, _, wanted = self._hold_off.upper().partition(" ")
        if key not in settings:
            self._warnings.append(
                f"The laser does not confirm {self._hold_off}. Block its beam, and check that "
                "glassrig then shows no value."
            )
        elif settings[key].upper() != wanted:
            raise InstrumentError(
                f"The sensor keeps {key} {settings[key]}: it would hold its last value when it "
                "loses the target. Switch that off on the sensor, or correct `hold_off`."
            )
        stated = re.match(r"\d+(\.\d+)?", settings.get("MEASRATE", ""))
        if stated and (rate := 1000 * float(stated[0])) and rate != self._rate:
            self._warnings.append(f"The laser measures at {rate:g} Hz, not {self._rate:g} Hz.")
            self._rate = rate


def _table(reply: str, separator: str) -> dict[str, str]:
    pairs = (line.strip().partition(separator) for line in reply.splitlines())
    return {key.strip(" :"): value.strip() for key, found, value in pairs if found}
