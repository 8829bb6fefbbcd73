"""What the guard knows of the rig. A run stores it, so that a replay judges alike."""

from dataclasses import dataclass
from typing import Literal

StopAction = Literal["unload", "hold", "interlock"]

# The channels that the guard understands, and their columns in a log.
COLUMNS = {
    "force": "force_N",
    "travel": "travel_mm",
    "deflection": "deflection_mm",
    "temperature": "temperature_C",
}


@dataclass(frozen=True)
class ChannelRules:
    period: float  # between the instrument's samples, s
    resolution: float | None = None  # one step, if the instrument says
    silent_after: float = 0.8  # s; longer by itself for a slow instrument
    frozen_after: float = 8.0  # s
    optional: bool = False  # its loss is noted, and the test goes on


@dataclass(frozen=True)
class GuardSettings:
    channels: dict[str, ChannelRules]
    stop_time: float = 0.7  # from the deciding sample until the machine obeys, s
    on_stop: StopAction | None = "unload"  # None for a log whose machine is unknown
    slack: float | None = None  # the most travel that may pass before force appears, mm
    tared_load: float = 0.0  # taken off as an offset, but perhaps real, so the limits add it back
