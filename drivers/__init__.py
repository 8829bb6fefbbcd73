"""Instruments and machines, real and simulated. The names here are what a lab's driver needs."""

from drivers.protocols import (
    Block,
    Clock,
    InstrumentError,
    Machine,
    MachineInfo,
    Source,
    SourceInfo,
)
from drivers.settings import Unit
from drivers.timing import Pace, one_sample

__all__ = [
    "Block",
    "Clock",
    "InstrumentError",
    "Machine",
    "MachineInfo",
    "Pace",
    "Source",
    "SourceInfo",
    "Unit",
    "one_sample",
]
