"""The way to an NI device: the installed driver or a gRPC server, and its errors in plain words."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Annotated, Any, TypeVar

import nidaqmx
from nidaqmx import errors
from nidaqmx.system import Device

from drivers.protocols import InstrumentError
from drivers.settings import Form

Server = Annotated[str, Form(r"[\w.-]+:\d{1,5}", 'a host and a port such as "127.0.0.1:31763"')]

Answer = TypeVar("Answer")

_DEADLINE = 4.0  # s for a call to a server. nidaqmx sets none, and would wait for ever.
_GONE = "the device is unplugged, off or misnamed. Check its cable, and its name in NI MAX"
_OVERFLOW = "a buffer overflowed, and samples were lost. Lower the rate, or close other programs"
_CAUSES = {
    **dict.fromkeys((-200045, -201003, -200324, -88709, -88710, -50405, -200220), _GONE),
    **dict.fromkeys((-200279, -200361), _OVERFLOW),
    -50103: "another program or task is using the device. Close that one first",
    -200662: 'this device has no watchdog. Write watchdog = "off" under [machine]',
}


def device_of(terminal: str) -> str:
    return terminal.lstrip("/").partition("/")[0]


def if_known(ask: Callable[[], Answer]) -> Answer | None:
    """For a property that not every device has."""
    try:
        return ask() or None
    except (errors.Error, ValueError):
        return None


class Link:
    """Owns what is opened through it, and closes all of that even if each close fails."""

    def __init__(self, device: str, server: str | None) -> None:
        self.device, self._server = device, server
        self.resource = f"{device} on {server}" if server else device
        self._opened = ExitStack()
        self._options: Any = None

    @property
    def options(self) -> Any:
        """The `grpc_options` of a task."""
        if self._server and self._options is None:
            import grpc

            direct = [("grpc.enable_http_proxy", 0), ("grpc.use_local_subchannel_pool", 1)]
            channel = self._opened.enter_context(grpc.insecure_channel(self._server, direct))
            self._options = nidaqmx.GrpcSessionOptions(_Impatient(channel), "")
        return self._options

    def task(self) -> Any:
        task = nidaqmx.Task(grpc_options=self.options)
        self._opened.callback(task.close)
        return task

    def identify(self) -> tuple[str, tuple[str, ...]]:
        """The device's identity, and warnings about it."""
        device = Device(self.device, grpc_options=self.options)
        model, number = if_known(lambda: device.product_type), if_known(lambda: device.serial_num)
        identity = f"NI {model or 'device'} as {self.device}"
        warning = f"{self.device} is a simulated NI device: it measures and switches nothing."
        return (
            f"{identity}, serial {number:X}" if number else identity,
            (warning,) if if_known(lambda: device.is_simulated) else (),
        )

    def close(self) -> None:
        self._options = None
        with self.explained():
            self._opened.close()

    @contextmanager
    def explained(self) -> Iterator[None]:
        try:
            yield
        except errors.Error as error:
            raise InstrumentError(self._explain(error)) from error

    def _explain(self, error: Exception) -> str:
        if isinstance(error, errors.DaqNotFoundError | errors.DaqNotSupportedError):
            return (
                "The NI-DAQmx driver is not installed. Install it from ni.com/downloads (Windows "
                "or Linux), or run `python -m nidaqmx installdriver`, and restart the PC."
            )
        if isinstance(error, errors.RpcError):
            return (
                f"The NI server at {self._server} does not answer ({error.description}). Check "
                "that it runs; for a rehearsal, start `glassrig simulate` again."
            )
        code = getattr(error, "error_code", 0)
        cause = _CAUSES.get(code) or " ".join(str(error).split()).rstrip(".")
        return f"NI error {code} on {self.device}: {cause}."


class _Impatient:
    """A gRPC channel whose calls have a deadline."""

    def __init__(self, channel: Any) -> None:
        self._channel = channel

    def unary_unary(self, *arguments: Any, **options: Any) -> Any:
        return partial(self._channel.unary_unary(*arguments, **options), timeout=_DEADLINE)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._channel, name)
