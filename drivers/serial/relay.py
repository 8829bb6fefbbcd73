"""The run permit through a relay on a serial port: on DTR or RTS, or switched by command bytes."""

import math
from typing import Annotated, Literal

from analysis.errors import InputError
from analysis.response.procedure import Procedure
from drivers.permit import Permit
from drivers.protocols import MachineInfo
from drivers.serial.port import Baud, SerialPort
from drivers.settings import Form, Port

_Bytes = Annotated[
    str, Form(r"[0-9A-Fa-f]{2}( ?[0-9A-Fa-f]{2}){0,63}", 'bytes in hex, such as "A0 01 01 A2"')
]

_CHECK_EVERY = 0.1  # s


class SerialRelay:
    def __init__(
        self,
        port: Port,
        line: Literal["dtr", "rts"] | None = None,
        run_bytes: _Bytes | None = None,
        stop_bytes: _Bytes | None = None,
        baud: Baud = 9600,
    ) -> None:
        self._commands = {
            True: bytes.fromhex(run_bytes or ""),
            False: bytes.fromhex(stop_bytes or ""),
        }
        if [bool(run_bytes), bool(stop_bytes)] != [line is None] * 2:
            raise InputError('Give either line = "dtr" or "rts", or both run_bytes and stop_bytes.')
        if line is None and self._commands[True] == self._commands[False]:
            raise InputError("run_bytes and stop_bytes must differ: a toggle has no safe state.")
        if line and port.lower().startswith("socket:"):
            raise InputError(
                f"{port} carries no {line.upper()} line. Use rfc2217:// or a real port."
            )
        self._port, self._line = SerialPort(port, baud), line
        self._permit = Permit(self._switch)
        self._check_at = -math.inf
        self.resources = (port,)

    def open(self) -> MachineInfo:
        self._port.open(read_time=0, handshake_lines=self._line is None)
        self._switch(False)
        how = self._line.upper() if self._line else f"bytes {self._commands[True].hex(' ').upper()}"
        return MachineInfo(f"Relay on {self._port.name}", settings={"permit": f"{how} to run"})

    def start(self, procedure: Procedure) -> None:
        self._permit.give()

    def keep_alive(self, now: float, force: float, travel: float) -> bool:
        if now >= self._check_at:
            self._check_at = now + _CHECK_EVERY
            self._port.read()  # which fails once the adapter is gone
            if self._permit.withdrawn and self._line is None:
                self._switch(False)  # again, since nothing confirms that the board heard it
        return False

    def stop(self) -> None:
        self._permit.withdraw()

    def close(self) -> None:
        try:
            self.stop()
        finally:
            self._port.close()

    def _switch(self, on: bool) -> None:
        if self._line:
            self._port.set_line(self._line, on)
        else:
            self._port.write(self._commands[on])
