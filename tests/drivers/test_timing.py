import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from drivers.timing import Pace, SampleClock


@pytest.mark.parametrize("error", [-80e-6, 80e-6])
def test_a_drifting_sample_clock_stays_on_the_clock_of_the_run_for_a_week(error):
    clock, random, steps = SampleClock(1000.0), np.random.default_rng(1), np.array([1, 20_000])
    true = 5.0 + np.arange(1, 30_241) * 20.0 * (1 + error)
    arrivals = true + 0.001 + random.exponential(0.002, len(true))
    times = np.array([clock.times(steps, arrival)[-1] for arrival in arrivals])
    assert abs(true[-1] - 5.0 - 604_800) > 48  # what the sample count alone would be off by
    assert np.abs(times - true).max() < 0.02


def test_late_blocks_do_not_move_the_samples():
    clock, random, steps = SampleClock(1000.0), np.random.default_rng(2), np.arange(1, 11)
    true = 0.01 * np.arange(1, 3001) * (1 + 50e-6)
    delays = 0.0005 + random.exponential(0.002, len(true)) + 0.9 * (np.arange(3000) == 1500)
    arrivals = np.maximum.accumulate(true + delays)
    times = np.concatenate([clock.times(steps, arrival) for arrival in arrivals])
    assert np.abs(times[9::10] - true)[400:].max() < 0.001
    assert np.abs(np.diff(times[4000:]) * 1000 - 1).max() < 0.001


def test_a_stream_that_paused_without_a_count_catches_up():
    clock, steps = SampleClock(100.0), np.array([1])
    arrivals = 0.01 * np.arange(1000) + 3.0 * (np.arange(1000) > 200)
    assert [clock.times(steps, a)[0] for a in arrivals][-1] == pytest.approx(arrivals[-1], abs=1e-6)


@given(st.lists(st.tuples(st.integers(1, 3000), st.floats(0, 10)), min_size=2))
def test_times_always_increase(blocks):
    clock, arrival, times = SampleClock(1612.9), 0.0, []
    for count, wait in blocks:
        arrival += wait
        times.append(clock.times(np.arange(1, count + 1), arrival))
    assert (np.diff(np.concatenate(times)) > 0).all()


def test_a_slow_pace_never_blocks_for_long():
    pace = Pace(0.001, time.monotonic)
    assert [pace.wait(), pace.wait()] == [True, False]
