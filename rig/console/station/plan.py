"""What a new station is asked to do, and its way in. Light: the server imports it too."""

from dataclasses import dataclass
from pathlib import Path

from rig.console.messages import Pipe
from rig.console.processes import ignore_ctrl_c


@dataclass(frozen=True)
class Plan:
    test: Path
    rig: str  # a rig file, or "simulated"
    speed: float | None  # for the plain simulated rig
    runs: Path

    def carry_out(self, pipe: Pipe) -> None:
        ignore_ctrl_c()
        from rig.console.station.station import attend

        attend(self, pipe)
