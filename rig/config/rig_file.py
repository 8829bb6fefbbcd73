"""The rig file: either the plain simulated rig, or instruments, channels and a machine."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, StrictBool

from analysis.errors import InputError
from drivers.catalogue import MACHINES, SOURCES
from drivers.simulated.frame import SimulatedFrame
from rig.bench.bench import Bench
from rig.bench.simulated import simulated_bench
from rig.bench.wired import Wiring, wired_bench
from rig.config.channel_table import ESSENTIAL
from rig.config.driver_table import Place, Recipe
from rig.config.instrument_tables import read_instruments
from rig.config.machine_table import read_machine
from rig.config.quantities import within
from rig.config.simulation_table import SimulationTable
from rig.config.specimen_table import Name
from rig.config.tables import FORMAT_VERSION, FormatVersion, Table, parse_toml, validate
from rig.config.test_file import BucklingTest
from rig.config.text import read_text

_Tables = Annotated[dict[str, dict[str, Any]], Field(default_factory=dict, max_length=64)]


class _RigTables(Table):
    format: FormatVersion = FORMAT_VERSION
    name: Name | None = None
    simulated: StrictBool = False
    log_rate: Annotated[float, within("Hz", 1, 1000)] = Bench.log_rate
    tare_time: Annotated[float, within("s", 0.1, 60)] = Bench.tare_time
    instruments: _Tables
    channels: _Tables
    machine: dict[str, Any] | None = None
    simulation: SimulationTable | None = None


@dataclass(frozen=True)
class RigFile:
    name: str
    text: str
    simulated: bool  # also true of simulators that speak the wire
    simulation: SimulationTable | None = None
    wiring: Wiring | None = None

    @property
    def takes_speed(self) -> bool:
        return self.simulation is not None

    def bench(self, test: BucklingTest, speed: float | None = None) -> Bench:
        """Nothing is connected yet. `speed` is for the plain simulated rig only."""
        if (table := self.simulation) is not None:
            frame = SimulatedFrame(test.specimen, table.truth())
            bench = simulated_bench(
                frame,
                table.sensors(),
                speed=speed or 1.0,
                rate=table.rate,
                seed=table.seed,
                text=self.text,
            )
            return replace(bench, name=self.name)
        if speed is not None:
            raise InputError(
                f"--speed is for the plain simulated rig. {self.name} has instruments, which run "
                "in real time. Leave the option out."
            )
        assert self.wiring is not None
        return wired_bench(self.wiring, test, self.name, self.text, self.simulated)


def read_rig(name: str | Path) -> RigFile:
    """A rig file, or "simulated" for the simulated rig with its defaults."""
    text = "[simulation]\n" if name == "simulated" else read_text(Path(name))
    file = Place(str(name))
    tables = validate(parse_toml(text, file.origin), _RigTables, file.origin)
    if tables.simulation is None:
        wiring = _wiring(tables, file)
        return RigFile(tables.name or Path(name).stem, text, tables.simulated, wiring=wiring)
    if others := sorted(tables.model_fields_set - {"format", "name", "simulation"}):
        raise (file / others[0]).refuse(
            "A file with [simulation] is the plain simulated rig, and holds nothing else. Remove "
            "one of the two. `glassrig simulate` makes simulated instruments."
        )
    return RigFile(tables.name or "Simulated rig", text, True, tables.simulation)


def _wiring(tables: _RigTables, file: Place) -> Wiring:
    if tables.machine is None:
        raise file.refuse(
            "A rig file needs [machine], which says how the machine is stopped, or else "
            "[simulation]. `glassrig init` writes examples."
        )
    instruments = read_instruments(tables.instruments, tables.channels, file)
    for name in ESSENTIAL:
        if name not in instruments.channels:
            raise (file / "channels" / name).refuse(
                f"This is missing, and the {name} limit needs it."
            )
    machine = read_machine(tables.machine, file / "machine")
    _refuse_shared_ports([*instruments.recipes.values(), machine.recipe])
    return Wiring(instruments, machine, tables.log_rate, tables.tare_time, Path(file.origin))


def _refuse_shared_ports(recipes: list[Recipe]) -> None:
    taken: set[str] = set()
    for recipe in recipes:
        built_in = recipe.name in SOURCES or recipe.name in MACHINES
        for key in ("port", "address") if built_in else ():
            if (port := recipe.settings.get(key, "").lower()) in taken:
                raise (recipe.place / key).refuse("Another table has this too. Give each its own.")
            taken |= {port} - {""}
