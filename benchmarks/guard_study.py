"""Measures how well the guard stops and forecasts, on seeded populations of simulated specimens.

Each specimen's log is fed to the real guard. The true load ratio is taken at its worst, after the
machine's stop delay.

    python benchmarks/guard_study.py [--cases 200] [--only c d holds speed] [--results FILE]

With 200 cases it needs about 15 minutes of CPU time, which it spreads over all cores. With
`--results`, each specimen's outcome is added to that file, and a second run goes on from there.
"""

import argparse
import json
import math
import multiprocessing
import os
import sys
import time
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import numpy as np
from figures import heading, show

from analysis.live.estimator import Estimator
from analysis.response.procedure import Step
from rig.session.replay.replay import replay_log
from rig.store.json_text import json_text
from tests import populations
from tests.cases import IDLE, case_of, record
from tests.guarded import forecast_at, replay, simulate
from tests.populations import ONE_TRAIT, POPULATIONS
from tests.specimens import SLOW_RAMP, paper_column

FIRST_SEED = 20_000  # the estimator's constants were chosen on seeds below 11,000
SHARES = dict.fromkeys([*ONE_TRAIT, "holds"], 0.2) | {"d_cold": 0.5, "week": 0.01}  # of the cases
MEDIANS = {"a": 0.90, "c": 0.85, "c_surveyed": 0.92, "d": 0.92}


def ramp(case):
    recording = record(case)
    if not recording.reaches(0.98):
        return {}
    outcome = replay(recording)
    verdict = outcome.verdict
    low, high = verdict.closeness.interval
    return {
        "ratio": outcome.true_ratio,
        "covered": low <= outcome.true_ratio <= high,
        "warned": verdict.warned is not None and verdict.stop.time - verdict.warned >= 10,
        "doubt": verdict.closeness.doubt,
    }


def hold(case):
    """On a rig declared ideal, half-way to the stop: the forecast's error over the time left."""
    outcome = simulate(case.declaring(hinge_friction=0.0, seating=0.0, sway=0.0))
    stop = outcome.verdict.stop.time
    left = (stop - IDLE) / 2
    best, earliest, latest = (t or math.inf for t in forecast_at(outcome, stop - left)["limit_s"])
    error = abs(best - stop) / left
    return {"ratio": outcome.true_ratio, "error": error, "covered": earliest <= stop <= latest}


def week(case):
    outcome = simulate(case)
    if outcome.verdict.stop.reason == "stress":
        return {}  # rightly so
    stored = sum(len(json_text(e.data)) for e in outcome.events if e.kind == "estimate")
    return {"stopped": outcome.verdict.stop.reason != "completed", "stored": stored / 1e6}


def trial(job):
    name, seed = job
    others = {"holds": (hold, populations.creep_hold), "week": (week, populations.harmless_week)}
    run, population = others.get(name) or (ramp, POPULATIONS[name])
    return {"population": name, "seed": seed, **run(population(seed))}


def outcomes(names, cases, path):
    """All populations advance together, so that a study that is cut short still shows each."""
    counts = {name: math.ceil(cases * SHARES.get(name, 1)) for name in names}
    jobs = [(name, FIRST_SEED + i) for name in names for i in range(counts[name])]
    jobs.sort(key=lambda job: (job[1] - FIRST_SEED + 1) / counts[job[0]])
    saved = map(json.loads, path.read_text().splitlines()) if path and path.exists() else ()
    done = {(row["population"], row["seed"]): row for row in saved}
    with (
        multiprocessing.get_context("spawn").Pool() as pool,
        path.open("a") if path else nullcontext() as file,
    ):
        for row in pool.imap_unordered(trial, [job for job in jobs if job not in done]):
            done[row["population"], row["seed"]] = row
            if file:
                print(json.dumps(row, default=bool), file=file, flush=True)
    return [done[job] for job in jobs]


def share(name, passed, least=None):
    figure = f"{100 * np.mean(passed):.1f} % ({np.sum(passed)} of {len(passed)})"
    show(name, figure, f"{100 * least:.0f} %" if least else "", least and np.mean(passed) >= least)


def none(name, failed):
    show(name, f"{np.sum(failed)} of {len(failed)}", "none", not np.any(failed))


def report(name, rows):
    rows = [row for row in rows if row["population"] == name and len(row) > 2]
    heading(f"{name}: {len(rows)} simulated specimens that no other limit stops first")
    if not rows:
        return
    column = {key: np.array([row[key] for row in rows]) for key in rows[0]}
    if name == "week":
        none("false stops", column["stopped"])
        show("estimates in the journal", f"{column['stored'].max():.2f} MB")
        return
    ratio, least = column["ratio"], MEDIANS.get(name)
    none("late", ratio >= 1)
    none("stopped under 0.5", ratio < 0.5)
    median = np.median(ratio)
    show("median ratio", f"{median:.3f}", f"{least}" if least else "", least and median >= least)
    show("lowest and highest", f"{ratio.min():.3f} {ratio.max():.3f}")
    if name == "holds":
        share("half-way, the time left is forecast within 10 %", column["error"] <= 0.1, 0.9)
        share("the forecast's interval holds the stop", column["covered"])
        return
    share("above 0.88", ratio > 0.88, 0.8 if name in ("d", "c_surveyed") else None)
    share("at 0.92 to 0.97", abs(ratio - 0.945) < 0.025, 0.95 if name == "a_declared" else None)
    share("the stop's interval holds the true ratio", column["covered"], 0.9)
    share("warned 10 s or more ahead", column["warned"])


def study_speed():
    heading("Speed, in CPU time")
    update, spent = Estimator.update, []

    def timed(*arguments):
        began = time.process_time()
        estimate = update(*arguments)
        spent.append(time.process_time() - began)
        return estimate

    Estimator.update = timed
    slow = case_of(paper_column(), SLOW_RAMP)
    fast = replace(slow.test, procedure=(Step("force", 13.0),))
    for name, case in (
        ("a ramp at 13 N/s", replace(slow, test=fast)),
        ("the 20-minute test", slow.with_limits(load_ratio=None)),
    ):
        log = record(case, case.test.limits.load_ratio).log
        spent.clear()
        began = time.process_time()
        replay_log(log, case.test)
        speed = log["time_s"].iloc[-1] / (time.process_time() - began)
        show(f"replay of {name}, 10 Hz", f"{speed:.0f} × real time", "200 ×", speed >= 200)
    show("the estimator in the 20-minute test", f"{sum(spent):.2f} s")
    show("its longest update", f"{1000 * max(spent):.0f} ms")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--cases", type=int, default=200, help="specimens in each population")
    studies = [*POPULATIONS, "holds", "week", "speed"]
    parser.add_argument("--only", nargs="+", choices=studies, default=studies)
    parser.add_argument("--results", type=Path, help="a file of outcomes to add to")
    arguments = parser.parse_args()
    names = [name for name in arguments.only if name != "speed"]
    rows = outcomes(names, arguments.cases, arguments.results) if names else []
    for name in names:
        report(name, rows)
    if "speed" in arguments.only:
        study_speed()


if __name__ == "__main__":
    main()
