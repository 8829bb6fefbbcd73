"""Wall time of whole commands, start-up included: the median of five."""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from figures import heading, show

from rig.examples import CONFIGS

GLASSRIG = Path(sys.executable).with_name("glassrig")
RAMP = CONFIGS / "tests" / "paper-700-ramp.toml"


def seconds(*arguments):
    """Until the command has said where its run is saved, and until it ends."""
    with tempfile.TemporaryDirectory() as folder:
        start, saved = time.perf_counter(), 0.0
        with subprocess.Popen(
            [GLASSRIG, *arguments], cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
        ) as command:
            for line in command.stderr:
                if line.startswith(b"Run folder"):
                    saved = time.perf_counter() - start
        if command.returncode:
            raise SystemExit(f"glassrig {arguments[0]} failed")
        return saved, time.perf_counter() - start


def medians(*arguments):
    return map(statistics.median, zip(*(seconds(*arguments) for _ in range(5)), strict=True))


if __name__ == "__main__":
    heading("Commands")
    _, whole = medians("--help")
    show("glassrig --help", f"{whole:.2f} s", "under 0.3 s", whole < 0.3)
    saved, whole = medians("run", RAMP, "--rig", "simulated", "--yes", "--speed", "max")
    show("The 20-minute test, simulated and saved", f"{saved:.1f} s", "under 5 s", saved < 5)
    show("  with its fit, figure and two reports", f"{whole:.1f} s")
    _, whole = medians("demo")
    show("glassrig demo", f"{whole:.1f} s", "under 30 s", whole < 30)
