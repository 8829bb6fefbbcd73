"""All that a run needs of a rig."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from analysis.arrays import FloatArray
from drivers.protocols import Clock, Machine, Source
from rig.guard.settings import ChannelRules, StopAction


def _unchanged(values: FloatArray) -> FloatArray:
    return values


@dataclass(frozen=True)
class Channel:
    source: str
    input: str  # its key in the source's blocks
    calibrate: Callable[[FloatArray], FloatArray] = _unchanged  # to N, mm or °C; NaN if invalid
    calibration: Mapping[str, object] = field(default_factory=dict)  # for the record, as JSON
    gain: float = 1.0  # the size of one raw unit, for the resolution
    silent_after: float = ChannelRules.silent_after
    frozen_after: float = ChannelRules.frozen_after
    optional: bool = False


@dataclass(frozen=True)
class Bench:
    name: str
    text: str  # the rig file, which the run keeps
    simulated: bool
    sources: Mapping[str, Source]  # names are letters, digits, - and _
    channels: Mapping[str, Channel]  # force, travel, deflection, temperature, then any others
    machine: Machine
    stop_time: float  # from the deciding sample until the machine obeys, s
    on_stop: StopAction = "unload"
    log_rate: float = 10.0
    tare_time: float = 2.0
    slack: float | None = 0.2  # the most travel that may pass before force appears, mm
    record_after_stop: float = 3600.0  # the longest wait for the force to come off, s
    resources: tuple[str, ...] = ()  # ports and devices that only one run may hold
    warnings: tuple[str, ...] = ()  # about the rig file, such as an old calibration
    # Set where reading the one source is what moves time on. Otherwise time is real.
    simulated_clock: Clock | None = None
