"""glassrig beside Crappy 2.1, in one run and on the same source. Linux or macOS; about 15 minutes.

Needs `pip install "crappy==2.1.*" tables psutil`. Every trial is a fresh process.
"""

import argparse
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import tables
from stimulus import BEGAN, DECIDED, LAST_SAMPLE, OVERFLOWED, PRODUCED, STOPPED, notebook

from rig.store.saved_run import open_run

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE.parent))
from figures import heading, show  # noqa: E402

SIDES = ("glassrig", "crappy")
RANDOM = random.Random(1)


@contextmanager
def trial(side, case, *numbers):
    """Yields once the machine runs. Whatever is left of the trial is killed afterwards."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        notes = notebook(folder, "w+")
        command = [sys.executable, HERE / f"{side}_side.py", folder, case, *map(str, numbers)]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(command, cwd=folder, start_new_session=True, **quiet) as process:
            try:
                if not wait_for(notes, BEGAN, 60):
                    raise SystemExit(f"{side} did not start the case {case}")
                yield folder, notes, process
            finally:
                kill(process)


def kill(process):
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def wait_for(notes, entry, seconds):
    deadline = time.monotonic() + seconds
    while not notes[entry] and time.monotonic() < deadline:
        time.sleep(0.05)
    return bool(notes[entry])


def latency(side, case):
    with trial(side, case, RANDOM.uniform(0.3, 0.6)) as (_, notes, _):
        return 1000 * (notes[STOPPED] - notes[DECIDED]) if wait_for(notes, STOPPED, 10) else np.inf


def compare_latency(trials):
    cases = [("crappy", "step"), ("glassrig", "step"), ("glassrig", "ramp")]
    times = np.array([[latency(*case) for case in cases] for _ in range(trials)])
    (crappy, *ours) = np.percentile(times, [50, 99], axis=0).T
    heading(f"From the deciding sample to the stop output: median, 99th percentile of {trials}")
    show("Crappy, a fixed limit", "{:.2f} ms, {:.2f} ms".format(*crappy))
    for name, (median, worst) in zip(("a fixed limit", "a projected limit"), ours, strict=True):
        met = median <= crappy[0] / 2 and worst <= crappy[1]
        show(f"glassrig, {name}", f"{median:.2f} ms, {worst:.2f} ms", "half, and no worse", met)


def loss_when_killed(side):
    """Samples at 1 kHz that the source gave and the disk lacks."""
    with trial(side, "steady", 0) as (folder, notes, process):
        time.sleep(RANDOM.uniform(0.2, 2.5))
        kill(process)
        if side == "glassrig":
            last = open_run(folder / "run").log()["stamp"].iloc[-1]
        else:
            last = notes[BEGAN]
            with suppress(FileNotFoundError, pd.errors.EmptyDataError):
                last = max([last, *pd.read_csv(folder / "log.csv")["stamp"]])
        return 1000 * (notes[LAST_SAMPLE] - last)


def compare_kills(trials):
    heading("Data lost when killed at a random moment: median, worst")
    for side, count in (("crappy", max(trials // 5, 1)), ("glassrig", trials)):
        lost = [loss_when_killed(side) for _ in range(count)]
        figure = f"{np.median(lost):.1f} ms, {max(lost):.1f} ms"
        target = ("one 10 ms read block", max(lost) <= 10) if side == "glassrig" else ()
        show(f"{side}, {count} of {count} opened", figure, *target)


def compare_blindness():
    heading("A sensor fails")
    for case in ("silent", "nan"):
        for side in SIDES:
            with trial(side, case, 0.5) as (_, notes, _):
                stopped = wait_for(notes, STOPPED, 5)
                after = notes[STOPPED] - notes[BEGAN] - 0.5
            target = ("a stop within 1 s", stopped and after < 1) if side == "glassrig" else ()
            show(f"{side}, {case}", f"stop after {after:.2f} s" if stopped else "no stop", *target)


def stream(side, rate, seconds=8):
    """Whether every sample was taken in time and saved, and the cores that it needed."""
    with trial(side, "stream", rate, seconds) as (folder, notes, process):
        time.sleep(1)
        family = [main := psutil.Process(process.pid), *main.children(recursive=True)]
        before = sum(sum(member.cpu_times()[:2]) for member in family)
        time.sleep(3)
        cores = (sum(sum(member.cpu_times()[:2]) for member in family) - before) / 3
        if process.wait(300) or notes[OVERFLOWED]:
            return False, cores
        if side == "crappy":
            with tables.open_file(folder / "log.h5") as file:
                return file.root.table.nrows >= notes[PRODUCED] - rate / 4 * 0.1, cores
        steps = np.diff(open_run(folder / "run").samples("daq")["time_s"][1:])
        return steps.max() < 1.5 * 4 / rate, cores


def compare_rates():
    heading("Streaming four channels to disk; glassrig with its guard on, Crappy with no limit")
    best = {}
    for side in reversed(SIDES):
        for rate in (1e6, 3e6, 6e6, 12e6, 24e6):
            whole, cores = stream(side, rate)
            show(
                f"{side}, {rate / 1e6:g} million samples/s",
                f"{'gap-free' if whole else 'GAPS'}, {cores:.2f} cores",
            )
            if not whole:
                break
            best[side] = rate
    ours, theirs = (best.get(side, 0) for side in SIDES)
    show(
        "Highest gap-free rate",
        f"{ours / 1e6:g} against {theirs / 1e6:g} million",
        "no less, and 3 million",
        ours >= max(theirs, 3e6),
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=100)
    trials = parser.parse_args().trials
    compare_latency(trials)
    compare_kills(trials)
    compare_blindness()
    compare_rates()
