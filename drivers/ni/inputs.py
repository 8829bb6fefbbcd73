"""The kinds of analog input. A rig file chooses one with `kind`, and sets its fields."""

from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal

from nidaqmx import constants

from drivers.settings import Form, Unit

Terminal = Annotated[str, Form(r"/?[\w-]+/ai\d+", 'one analog input such as "Dev1/ai0"')]
_Volts = Annotated[float, Unit("V", -100, 100)]
_Ratio = Annotated[float, Unit("mV/V", -1000, 1000)]
_Celsius = Annotated[float, Unit("degC", -270, 1800)]

_WIRING = {
    "differential": "DIFF",
    "rse": "RSE",
    "nrse": "NRSE",
    "pseudodifferential": "PSEUDO_DIFF",
}


@dataclass(frozen=True)
class Voltage:
    unit: ClassVar[str] = "V"
    factor: ClassVar[float] = 1.0  # from what nidaqmx reads to `unit`

    input: Terminal
    range: tuple[_Volts, _Volts] = (-10.0, 10.0)  # nidaqmx's own ±5 V would clip a ±10 V readout
    wiring: Literal["differential", "rse", "nrse", "pseudodifferential"] = "differential"

    def add_to(self, channels: Any) -> Any:
        return channels.add_ai_voltage_chan(
            self.input,
            terminal_config=constants.TerminalConfiguration[_WIRING[self.wiring]],
            min_val=self.range[0],
            max_val=self.range[1],
        )


@dataclass(frozen=True)
class Bridge:
    """A full bridge, which the module excites."""

    unit: ClassVar[str] = "mV/V"
    factor: ClassVar[float] = 1000.0

    input: Terminal
    range: tuple[_Ratio, _Ratio] = (-4.0, 4.0)
    excitation: Annotated[float, Unit("V", 0.1, 15)] = 2.5
    resistance: Annotated[float, Unit("ohm", 50, 10_000)] = 350.0

    def add_to(self, channels: Any) -> Any:
        return channels.add_ai_bridge_chan(
            self.input,
            min_val=self.range[0] / self.factor,
            max_val=self.range[1] / self.factor,
            voltage_excit_val=self.excitation,
            nominal_bridge_resistance=self.resistance,
        )


@dataclass(frozen=True)
class Thermocouple:
    unit: ClassVar[str] = "degC"
    factor: ClassVar[float] = 1.0

    input: Terminal
    type: Literal["B", "E", "J", "K", "N", "R", "S", "T"]
    range: tuple[_Celsius, _Celsius] = (-50.0, 150.0)
    cold_junction: _Celsius | None = None  # None is the module's own sensor

    def add_to(self, channels: Any) -> Any:
        source = "BUILT_IN" if self.cold_junction is None else "CONSTANT_USER_VALUE"
        return channels.add_ai_thrmcpl_chan(
            self.input,
            min_val=self.range[0],
            max_val=self.range[1],
            thermocouple_type=constants.ThermocoupleType[self.type],
            cjc_source=constants.CJCSource[source],
            cjc_val=self.cold_junction or 0.0,
        )
