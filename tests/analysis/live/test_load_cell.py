"""The load cell's errors are told from a force history that the test knows."""

import numpy as np
import pytest
from scipy.signal import lfilter

from analysis.live.history import Columns
from analysis.live.load_cell import judge_load_cell

RATE, BLOCKS, ROWS, REFERENCE = 10.0, 60, 30, 1500.0
TIME = np.arange(BLOCKS * ROWS) / RATE
RAMP = 8.0 * TIME
SEEDS = range(12)


def means(rows):
    return rows.reshape(BLOCKS, ROWS).mean(axis=1)


def judged(force, seed, noise=5.0, wander=3.0):
    """The wander is a first-order autoregression with a memory of a minute."""
    random, memory = np.random.default_rng(seed), np.exp(-1 / (60 * RATE))
    kicks = random.normal(0.0, wander * np.sqrt(1 - memory**2), len(force))
    read = means(force + random.normal(0.0, noise, len(force)) + lfilter([1], [1, -memory], kicks))
    each, time = np.ones(BLOCKS), means(TIME)
    blocks = Columns(*np.zeros((len(Columns._fields), BLOCKS)))._replace(
        time=time, force=read, duration=each * ROWS / RATE, force_error=each * noise / np.sqrt(ROWS)
    )
    return read, judge_load_cell(blocks, REFERENCE)


def test_the_jitter_of_a_noisy_ramp_is_taken_out():
    for seed in SEEDS:
        read, cell = judged(RAMP, seed)
        before, after = (np.diff(force - means(RAMP)).std() for force in (read, cell.force))
        assert after < before / 2


@pytest.mark.parametrize(
    "force",
    [
        np.minimum(RAMP, 900.0),
        np.interp(TIME, [0, 30, 55, 75, 180], [0, 500, 50, 50, 1400]),
        RAMP - 40.0 * (TIME > 150),
        1500 * np.tanh(RAMP / 700),
        700 + 500 * np.sin(TIME / 4),
    ],
    ids=["hold", "seating cycle", "hinge that slips", "bend towards the peak", "cycles"],
)
def test_what_the_machine_really_does_is_kept(force):
    for seed in SEEDS:
        read, cell = judged(force, seed)
        before, after = (np.abs(f - means(force)).max() for f in (read, cell.force))
        assert after < before + 2.0


def test_a_drop_in_the_last_block_is_not_smoothed_away():
    force = RAMP - 20.0 * (TIME[-ROWS] <= TIME)
    drops = [np.diff(judged(force, seed)[1].force - means(RAMP))[-1] for seed in SEEDS]
    assert drops == pytest.approx([-20.0] * len(SEEDS), abs=4.0)


def test_the_readings_show_whether_the_cell_wanders():
    steady, restless = ([judged(RAMP, s, wander=w)[1].wander for s in SEEDS] for w in (0.0, 3.0))
    assert np.median(steady) < 3.0 / 2
    assert np.median(restless) == pytest.approx(3.0, rel=0.25)


def test_a_force_without_noise_is_left_as_it_is():
    read, cell = judged(np.minimum(RAMP, 900.0), 0, noise=0.0, wander=0.0)
    assert cell.force.tolist() == read.tolist()
