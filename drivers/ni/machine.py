"""The run permit on a digital line, with the device's watchdog behind it."""

import math
import re
import threading
from contextlib import suppress
from typing import Annotated, Any, Literal

from nidaqmx import errors
from nidaqmx.constants import Level
from nidaqmx.stream_writers import DigitalSingleChannelWriter
from nidaqmx.system.watchdog import DOExpirationState, WatchdogTask

from analysis.response.procedure import Procedure
from drivers.ni.link import Link, Server, device_of
from drivers.permit import Permit
from drivers.protocols import InstrumentError, MachineInfo
from drivers.settings import Form, Unit

_Line = Annotated[
    str, Form(r"/?[\w-]+/port\d+/line\d+", 'one digital line such as "Dev1/port0/line0"')
]
_Device = Annotated[str, Form(r"[\w-]+", 'a device such as "cDAQ1"')]

_FEEDS = 10  # in one time-out


class NiMachine:
    def __init__(
        self,
        permit: _Line,
        permit_level: Literal["high", "low"] = "high",
        watchdog: Annotated[float | None, Unit("s", 0.1, 30)] = 1.0,
        watchdog_device: _Device | None = None,
        server: Server | None = None,
    ) -> None:
        self._line, self._level, self._timeout = permit, permit_level, watchdog
        self._link = Link(device_of(permit), server)
        # A CompactDAQ module has no watchdog; its chassis has.
        self._watchdog_device = watchdog_device or re.sub(r"Mod\d+$", "", self._link.device)
        self.resources = (self._link.resource,)
        self._permit = Permit(self._switch)
        self._watchdog: Any = None
        self._feeder: threading.Thread | None = None
        self._closing = threading.Event()
        self._feed_at = -math.inf

    def open(self) -> MachineInfo:
        with self._link.explained():
            if self._timeout:
                self._start_watchdog(self._timeout)  # a cDAQ chassis wants it before any other task
            task = self._link.task()
            task.do_channels.add_do_chan(self._line)
            self._writer = DigitalSingleChannelWriter(task.out_stream)
            self._writer.verify_array_shape = False
            self._switch(False)
            with suppress(errors.DaqError):  # the write may have left it running
                task.start()  # or each write would start and stop it, which takes milliseconds
            identity, warnings = self._link.identify()
        settings = {"permit": f"{self._line}, {self._level} to run"}
        return MachineInfo(identity, False, self._timeout, settings, warnings)

    def start(self, procedure: Procedure) -> None:
        self._permit.give()

    def keep_alive(self, now: float, force: float, travel: float) -> bool:
        if self._timeout and not self._permit.withdrawn and now >= self._feed_at:
            self._feed_at = now + self._timeout / _FEEDS
            with self._link.explained():
                self._require_unexpired("The PC stood still for too long, and the machine stopped")
                self._watchdog.reset_timer()
        return False

    def stop(self) -> None:
        self._permit.withdraw()

    def close(self) -> None:
        self._closing.set()
        if self._feeder is not None:
            self._feeder.join()
        self.stop()  # if this fails, the watchdog is left to expire and open the line
        watchdog, self._watchdog = self._watchdog, None
        try:
            if watchdog is not None:
                with self._link.explained():
                    watchdog.close()
        finally:
            self._link.close()

    def _switch(self, on: bool) -> None:
        with self._link.explained():
            self._writer.write_one_sample_one_line(on == (self._level == "high"), timeout=1.0)

    def _start_watchdog(self, timeout: float) -> None:
        watchdog = self._watchdog = WatchdogTask(
            self._watchdog_device, timeout=timeout, grpc_options=self._link.options
        )
        safe = Level.LOW if self._level == "high" else Level.HIGH
        watchdog.cfg_watchdog_do_expir_states([DOExpirationState(self._line, safe)])
        with suppress(errors.DaqError):
            watchdog.clear_expiration()  # that of a run which was killed
        watchdog.start()
        self._require_unexpired(f"Reset {self._watchdog_device} in NI MAX")
        self._feeder = threading.Thread(
            target=self._feed_while_off, args=(watchdog, timeout / _FEEDS), daemon=True
        )
        self._feeder.start()

    def _feed_while_off(self, watchdog: Any, period: float) -> None:
        """While the permit is on, only `keep_alive` feeds, so that a hung guard starves it."""
        while not self._closing.wait(period):
            if not self._permit.may_be_on:
                with suppress(errors.Error):  # `keep_alive` will meet the same error, and report it
                    watchdog.reset_timer()

    def _require_unexpired(self, sequel: str) -> None:
        if self._watchdog.expired:
            raise InstrumentError(f"The watchdog of {self._watchdog_device} has expired. {sequel}.")
