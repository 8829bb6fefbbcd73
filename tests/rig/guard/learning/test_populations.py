"""A few cases of each population of benchmarks/guard_study.py, through the real guard."""

from dataclasses import replace

import numpy as np
import pytest

from tests import populations
from tests.cases import IDLE, record
from tests.guarded import forecast_at, replay, simulate

SEEDS = range(2001, 2009, 2)  # nothing was tuned on them; odd ones are the shorter force ramps


def true_ratios(name, seeds):
    recordings = (record(populations.POPULATIONS[name](seed)) for seed in seeds)
    return np.array([replay(r).true_ratio for r in recordings if r.reaches(0.98)])


@pytest.mark.parametrize(
    ("name", "count", "median"),
    [
        ("a_declared", 4, 0.92),
        ("a", 3, 0.85),
        ("b", 3, 0.8),
        ("c", 3, 0.8),
        ("d", 3, 0.85),
        ("c_surveyed", 1, 0.88),
    ],
)
def test_no_specimen_is_stopped_late_or_far_too_early(name, count, median):
    ratios = true_ratios(name, SEEDS[:count])
    assert 0.5 < ratios.min() <= ratios.max() < 1
    assert np.median(ratios) > median


@pytest.mark.parametrize("name", ["sway", "seating", "friction", "another_interlayer"])
def test_one_trait_alone_does_not_mislead_the_guard(name):
    (ratio,) = true_ratios(name, SEEDS[:1])
    assert 0.5 < ratio < 1


def test_a_tangent_that_reaches_too_far_gives_no_false_low_tail():
    """In this test, a slice at three quarters of P_crit promises a fit that is not there."""
    (ratio,) = true_ratios("a_declared", [51])
    assert 0.9 < ratio < 0.97


def test_a_much_colder_lab_does_not_pass_for_a_stiffer_interlayer():
    case = populations.population_a_declared(502).with_truth(temperature_offset=-8.0)
    assert replay(record(case)).true_ratio < 1


def test_creep_holds_are_forecast_half_way():
    for seed in SEEDS:
        case = replace(populations.creep_hold(seed, longest=900.0), block_time=20.0)
        outcome = simulate(case.declaring(hinge_friction=0.0, seating=0.0, sway=0.0))
        stop = outcome.verdict.stop.time
        left = (stop - IDLE) / 2
        assert forecast_at(outcome, stop - left)["limit_s"][0] == pytest.approx(stop, abs=left / 10)


def test_a_week_under_a_harmless_load_runs_to_its_end():
    case = replace(populations.harmless_week(2000), rate=0.05, block_time=3600.0)
    ramp, hold = case.test.procedure
    slower = (replace(ramp, rate=ramp.rate / 10), hold)  # so that so few rows still follow it
    outcome = simulate(replace(case, test=replace(case.test, procedure=slower)))
    assert outcome.verdict.stop.reason == "completed"
    assert outcome.verdict.stop.time > populations.WEEK
    assert forecast_at(outcome, 86_400.0)["never_buckles"]
    assert sum(event.kind == "estimate" for event in outcome.events) < 300
