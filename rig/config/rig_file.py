"""The rig file."""

from dataclasses import dataclass
from pathlib import Path

from drivers.simulated.frame import SimulatedFrame
from rig.bench.bench import Bench
from rig.bench.simulated import simulated_bench
from rig.config.simulation_table import SimulationTable
from rig.config.tables import FORMAT_VERSION, FormatVersion, Table, parse_toml, validate
from rig.config.test_file import BucklingTest
from rig.config.text import read_text


class _RigTables(Table):
    format: FormatVersion = FORMAT_VERSION
    simulation: SimulationTable


@dataclass(frozen=True)
class RigFile:
    text: str
    tables: _RigTables

    def bench(self, test: BucklingTest, speed: float | None = None) -> Bench:
        """Nothing is connected yet. `speed` is for the plain simulated rig only."""
        table = self.tables.simulation
        frame = SimulatedFrame(test.specimen, table.truth())
        return simulated_bench(
            frame,
            table.sensors(),
            speed=speed or 1.0,
            rate=table.rate,
            seed=table.seed,
            text=self.text,
        )


def read_rig(name: str | Path) -> RigFile:
    """A rig file, or "simulated" for the simulated rig with its defaults."""
    text = "[simulation]\n" if name == "simulated" else read_text(Path(name))
    return RigFile(text, validate(parse_toml(text, str(name)), _RigTables, str(name)))
