"""The guard on a finite-element column, in mountings that its test file does not describe."""

from dataclasses import replace

import numpy as np
import pytest

from analysis.response.procedure import Step, Until
from drivers.simulation.sensors import SUPPORT_GAUGE
from drivers.simulation.truth import Truth
from rig.channels import COLUMNS, STRAINS, SUPPORTS
from rig.guard.learning.approach import closest_approach
from rig.guard.learning.learner import Nominal
from rig.session.summary import describe_verdict
from rig.store.record import verdict_to_json
from tests.cases import case_of, record
from tests.guarded import on_ideal_rig, replay
from tests.populations import (
    population_a_declared,
    population_c,
    population_d,
    with_seating_cycle,
    with_strain_gauges,
)
from tests.specimens import SLOW_RAMP, paper_column

RAMP = [Step("force", 8.0)]
HALF_A_DAY = Until("duration", 43_200.0)
LOOSE = Truth(imperfection=0.15, sway=5e-5, seating=0.15, seating_force=200.0)


def ramp(truth):
    return case_of(paper_column(), RAMP, truth, rate=5.0)


def with_supports(case):
    return replace(case, sensors=case.sensors | dict.fromkeys(SUPPORTS, SUPPORT_GAUGE))


def without(case, *names):
    return replace(case, sensors={n: s for n, s in case.sensors.items() if n not in names})


@pytest.fixture(scope="module")
def loose():
    return record(with_strain_gauges(with_supports(ramp(LOOSE))))


def test_a_stop_says_how_close_it_came_and_what_was_in_doubt(loose):
    outcome = replay(loose, without(loose.case, *SUPPORTS))
    stop = verdict_to_json(outcome.verdict, simulated=True)["stop"]
    low, high = stop["load_ratio_interval"]
    assert 0.75 < outcome.true_ratio < 0.97
    assert low < outcome.true_ratio < high
    assert describe_verdict(outcome.verdict)[-1].endswith(stop["doubt"]["message"])
    assert not outcome.verdict.warnings


def test_support_gauges_are_taken_off_the_laser(loose):
    stop = replay(loose).verdict.stop
    bow = loose.true.bow[loose.true.time <= stop.time].iloc[-2]
    assert 0.85 < loose.ratio_if_stopped_at(stop.time) < 0.97
    assert stop.deflection == pytest.approx(bow, abs=0.02)


def test_support_gauges_with_the_wrong_sign_are_named_and_do_not_hide_a_weak_column():
    truth = Truth(0.12, sway=5e-5, seating=0.04, seating_force=200.0, interlayer_factor=0.7)
    recording = record(with_supports(ramp(truth)))
    log = recording.log.assign(**{COLUMNS[n]: -recording.log[COLUMNS[n]] for n in SUPPORTS})
    ideal = recording.case.declaring(hinge_friction=0.0, seating=0.0, sway=0.0)
    undeclared, misdeclared = (replay(replace(recording, log=log), c) for c in (None, ideal))
    assert 0.6 < undeclared.true_ratio < 0.97
    assert misdeclared.true_ratio < 0.97
    assert "support_gauges" in [event.data.get("doubt") for event in undeclared.events]
    assert replay(recording).verdict.closeness.doubt != "support_gauges"


def test_strain_gauges_serve_without_a_laser():
    """1 µm/m is 0.02 mm of this column's bow, so they need a larger one than a laser does."""
    case = without(with_strain_gauges(ramp(replace(LOOSE, imperfection=0.6))), "deflection")
    recording = record(case)
    outcome, blind = replay(recording), replay(recording, without(case, *STRAINS))
    assert 1.1 * blind.true_ratio < outcome.true_ratio < 0.97
    assert outcome.verdict.learnt["imperfection_mm"] == pytest.approx(0.6, rel=0.25)


def test_the_stress_limit_acts_on_the_measured_stress():
    """Bonded ends carry more than the file's model knows, which puts its stress far too high."""
    case = with_strain_gauges(ramp(Truth(imperfection=1.0, ends="bonded")))
    recording = record(case.with_limits(load_ratio=None, stress=8.0), None)
    stop = replay(recording, make_learner=lambda test, _: Nominal(test)).verdict.stop
    assert stop.reason == "stress"
    assert stop.time == pytest.approx(recording.true.query("stress >= 8").time.iloc[0], abs=1.5)


def test_locked_hinges_do_not_pass_for_a_strong_column():
    outcome = replay(record(ramp(Truth(0.08, interlayer_factor=0.6, pin_friction=0.1))))
    assert outcome.true_ratio < 0.97
    assert outcome.verdict.closeness.doubt == "locked_hinges"


def test_an_eccentricity_that_cancels_the_bow_does_not_pass_for_a_strong_column():
    truth = Truth(0.1, third_wave=-0.045, eccentricity=-0.07, pin_friction=0.005)
    case = ramp(truth).declaring(hinge_friction=0.01, seating=0.01, sway=0.0)
    assert replay(record(case)).true_ratio < 0.97


def test_a_lower_limit_gives_more_margin_also_where_the_band_is_wide(loose):
    case = without(loose.case, *SUPPORTS)
    usual, lower = (replay(loose, case.with_limits(load_ratio=r)).true_ratio for r in (0.95, 0.9))
    assert lower < usual - 0.03


@pytest.mark.parametrize("jerk", [-0.1, 0.1])
def test_ends_that_seat_with_a_jerk_pass_for_neither_a_weak_nor_a_strong_column(loose, jerk):
    log = loose.log
    log = log.assign(deflection_mm=log.deflection_mm + jerk * (log.time_s > loose.time_at(0.08)))
    outcome = replay(replace(loose, log=log), without(loose.case, *SUPPORTS))
    assert 0.75 < outcome.true_ratio < 0.97
    assert not outcome.verdict.warnings


@pytest.mark.parametrize(
    ("case", "ratio"),
    [(population_d(7), 0.5), (population_a_declared(900), 0.65), (population_c(57), 0.65)],
)
def test_a_laser_that_goes_flat_does_not_pass_for_a_strong_column(case, ratio):
    recording = record(case)
    log = recording.log
    flat = log.time_s > recording.time_at(ratio)
    noise = np.random.default_rng(0).normal(log.deflection_mm[~flat].iloc[-1], 0.002, len(log))
    log = log.assign(deflection_mm=np.where(flat, noise, log.deflection_mm))
    outcome = replay(replace(recording, log=log))
    assert outcome.true_ratio < 0.9
    assert "does not match the model" in outcome.verdict.warnings[0]


def test_a_frame_that_warms_in_a_hold_does_not_pass_for_bowing():
    case = population_d(3)
    force = 0.8 * case.specimen.rubbery_load
    hold = Step("force", force / 1000, Until("force", force)), Step("force", 0.0, HALF_A_DAY)
    recording = record(replace(case.with_procedure(*hold), rate=0.05, block_time=600.0))
    log = recording.log
    log = log.assign(travel_mm=log.travel_mm + 0.04 * np.sin(2 * np.pi * log.time_s / 86_400))
    assert replay(replace(recording, log=log)).verdict.stop.reason == "completed"


def test_a_quick_approach_and_a_seating_cycle_raise_no_warning():
    case = with_seating_cycle(ramp(LOOSE))
    recording = record(
        case.with_procedure(replace(case.test.procedure[0], rate=100.0), *case.test.procedure[1:])
    )
    outcome = replay(recording)
    assert 0.85 < outcome.true_ratio < 0.97
    assert outcome.verdict.warned > recording.time_at(0.5)


def test_the_specimens_own_crossing_is_found_beside_the_test_files():
    case = on_ideal_rig(paper_column(), SLOW_RAMP, Truth(0.1, interlayer_factor=1.7), rate=2.0)
    recording = record(case.with_limits(load_ratio=None, deflection=2.5), None)
    outcome, (time, force) = replay(recording), recording.crossing
    result = verdict_to_json(outcome.verdict, simulated=True)
    assert result["specimen_n_crit_N"] == pytest.approx(force, rel=0.01)
    assert result["n_crit_N"] < 0.9 * force
    earliest, latest = result["specimen_t_crit_interval_s"]
    assert earliest < time < latest
    assert sum(event.kind == "specimen_t_crit" for event in outcome.events) == 1


def test_it_is_said_beforehand_how_close_a_rig_can_get():
    case = ramp(Truth(imperfection=0.2))
    poor = {"force": 5.0, "deflection": 0.008}
    good = {"force": 1.0, "deflection": 0.002} | dict.fromkeys(SUPPORTS, 0.001)
    blind, first, second = (closest_approach(case.test, n) for n in ({"force": 1.0}, poor, good))
    assert blind.ratio < first.ratio < second.ratio <= 0.95
    assert "Add a laser" in blind.message
    assert second.ratio == pytest.approx(replay(record(with_supports(case))).true_ratio, abs=0.04)
    assert closest_approach(case.with_limits(load_ratio=None).test, good) is None
