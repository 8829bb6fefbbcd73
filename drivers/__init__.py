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

__all__ = ["Block", "Clock", "InstrumentError", "Machine", "MachineInfo", "Source", "SourceInfo"]
