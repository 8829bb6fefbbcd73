"""One SCPI instrument's connection.

It never calls `clear()`, which can spin for ever on a socket, nor `list_resources()`, which
broadcasts on the network.
"""

import re
import threading
from contextlib import suppress
from typing import Annotated, Any

import pyvisa

from drivers.protocols import InstrumentError
from drivers.settings import Form

Address = Annotated[
    str, Form(r"[!-~]+", 'a VISA address such as "TCPIP0::192.168.0.5::5025::SOCKET"')
]

SETUP_TIME = 3.0  # s for a reply while connecting
_MOST_ERRORS = 25  # more than the queue of any of these instruments holds
_LONGEST_REPLY = 4096
_MANAGERS = threading.Lock()  # pyvisa shares one manager, and does not guard its making


class NoReplyError(InstrumentError):
    """The rest of the reply may still come, and pass for the next one: open the link anew."""


class Link:
    def __init__(self, address: str, library: str, baud: int) -> None:
        self.address, self._library, self._baud = address, library, baud
        self._resource: Any = None

    def open(self) -> str:
        """Gives the identity. Asking for it is the only proof that anything is there."""
        try:
            with _MANAGERS:
                manager = pyvisa.ResourceManager(self._library)
            self._resource = manager.open_resource(
                self.address,
                open_timeout=round(1000 * SETUP_TIME),
                read_termination="\n",
                write_termination="\n",
                encoding="latin-1",
            )
            if self.address.upper().startswith("ASRL"):
                self._resource.baud_rate = self._baud
        except Exception as error:  # pyvisa-py raises plain Exception, among others
            raise InstrumentError(
                f"{self.address} could not be opened ({' '.join(str(error).split())}). Check the "
                'address. GPIB and USB need the maker\'s VISA library, and library = "@ivi".'
            ) from error
        identity = self.ask("*IDN?", SETUP_TIME)
        if not re.fullmatch(r"[ -~]+(,[ -~]*){3}", identity):
            raise InstrumentError(
                f"{self.address} answers *IDN? with {identity[:40]!a}. Check the address and, on "
                f"a serial port, that the baud rate is {self._baud}."
            )
        return identity

    def send(self, command: str) -> None:
        try:
            self._resource.write(command)
        except (pyvisa.Error, OSError) as error:
            raise self._broken(error) from error

    def ask(self, query: str, timeout: float) -> str:
        self.send(query)
        try:
            self._resource.timeout = 1000 * timeout
            reply = self._resource.read_bytes(_LONGEST_REPLY, break_on_termchar=True)
        except (pyvisa.Error, OSError) as error:
            if getattr(error, "error_code", None) != pyvisa.constants.StatusCode.error_timeout:
                raise self._broken(error) from error
            raise NoReplyError(
                f"{self.address} is silent: no reply to {query} within {timeout:.1f} s. Check its "
                "power and its cable."
            ) from error
        return str(reply.decode("latin-1").strip())

    def errors(self) -> list[str]:
        """Empties the instrument's error queue."""
        found: list[str] = []
        while len(found) < _MOST_ERRORS:
            if re.match(r"[+-]?0\b", entry := self.ask("SYST:ERR?", SETUP_TIME)):
                break
            found.append(ascii(entry[:80])[1:-1])
        return found

    def close(self) -> None:
        resource, self._resource = self._resource, None
        if resource is not None:
            with suppress(pyvisa.Error, OSError):
                resource.close()

    def _broken(self, error: Exception) -> InstrumentError:
        return InstrumentError(
            f"{self.address} is unplugged, off, or refuses the connection ({error}). Check its "
            "power, its cable and the address."
        )
