"""How a console is served."""

from dataclasses import dataclass
from pathlib import Path

from analysis.errors import InputError
from rig.console.messages import Pipe
from rig.console.processes import ignore_ctrl_c

USUAL_PORT = 8642


@dataclass(frozen=True)
class Settings:
    runs: Path
    configs: Path = Path()
    rig: str | None = None  # offered first
    speed: float = 1.0  # offered first, for the plain simulated rig
    port: int | None = None  # None: the usual one, or any if that is taken
    browser: bool = True
    watch_at: str | None = None  # this PC's address, for others to watch at

    def serve_for(self, test: Pipe) -> None:
        """For a server that a test has started. It answers with its URL, or a refusal."""
        ignore_ctrl_c()
        from rig.console.server.serving import serve

        try:
            serve(self, test)
        except InputError as error:
            test.send(error)
