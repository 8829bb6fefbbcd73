"""How long a fit takes: one hour at 100 Hz, ten times the rows, and a series of 100 run folders.

The series is the whole command with its start-up, on copies of the paper's 20-minute ramp.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from figures import heading, show

from analysis import fit_imperfection
from analysis.response.procedure import Step, Until
from rig.examples import CONFIGS
from tests.runs import model_log
from tests.specimens import paper_column

GLASSRIG = [sys.executable, "-P", "-m", "rig"]
CREEP = (Step("force", 13.0, Until("force", 1300.0)), Step("force", 0.0, Until("duration", 3490.0)))


def one_hour(rate):
    """The best of three, in seconds."""
    log, times = model_log(CREEP, rate=rate, until=3590.0), []
    for _ in range(3):
        start = time.perf_counter()
        fit = fit_imperfection(log, paper_column())
        times.append(time.perf_counter() - start)
    assert abs(fit.imperfection / 0.1 - 1) < 0.02
    return min(times)


def series(count):
    with tempfile.TemporaryDirectory() as folder:
        first, test = Path(folder, "0"), CONFIGS / "tests" / "paper-700-ramp.toml"
        run = ["run", test, "--rig", "simulated", "--yes", "--speed", "max", "--out", first]
        subprocess.run([*GLASSRIG, *run], check=True, capture_output=True)
        for number in range(1, count):
            shutil.copytree(first, Path(folder, str(number)))
        start = time.perf_counter()
        done = subprocess.run([*GLASSRIG, "fit", folder, "--json"], check=True, capture_output=True)
        assert len(done.stdout.splitlines()) == count
        return time.perf_counter() - start


if __name__ == "__main__":
    heading("Fitting")
    hour, tenfold, hundred = one_hour(100.0), one_hour(1000.0), series(100)
    show("One hour at 100 Hz", f"{hour:.2f} s", "under 2 s", hour < 2)
    growth = f"{tenfold:.2f} s, {tenfold / hour:.1f} times as long"
    show("Ten times the rows", growth, "under 12 times", tenfold < 12 * hour)
    show("100 runs of 20 minutes", f"{hundred:.0f} s", "under 60 s", hundred < 60)
