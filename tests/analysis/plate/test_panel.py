from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.errors import InputError
from analysis.laminate import Laminate
from analysis.materials.builtin import PVB_OVIEDO
from analysis.materials.interlayer import Interlayer
from analysis.plate.panel import ONE_WAVE_RANGE, Panel
from analysis.plate.path import deflection_under, force_at
from analysis.response.course import predict_course
from analysis.response.limits import Limits
from analysis.response.procedure import Step, Until
from tests.analysis.plate.many_waves import ManyWaves


def panel(layers=(2.9, 0.38, 2.9), length=500.0, width=500.0, interlayer=PVB_OVIEDO, **more):
    laminate = Laminate(layers, 70_000.0, interlayer)
    return Panel(laminate=laminate, length=length, width=width, **{"strength": 45.0} | more)


@pytest.mark.parametrize(
    ("specimen", "modulus", "bow"),
    [
        (panel((10.0,), 1000.0, 1000.0), 0.0, 1.0),
        (panel((8.0, 1.52, 8.0), 1000.0, 1000.0), 0.81, 1.0),
        (panel((8.0, 1.52, 8.0), 700.0, 1000.0), 0.81, 1.0),
        (panel((8.0, 1.52, 8.0), 1300.0, 1000.0, half_waves=2), 0.81, 1.0),
        (panel((4.0, 0.38, 4.0), 2000.0, 2000.0), 0.3, 2.0),
        (panel((4.0, 0.38, 4.0), 2000.0, 1000.0, half_waves=3), 0.57, 2.0),
    ],
)
def test_one_wave_agrees_with_many_as_closely_as_the_manual_says(specimen, modulus, bow):
    reference = ManyWaves(specimen, bow, modulus)
    for share, deflection_error in ((1.0, 0.025), (ONE_WAVE_RANGE, 0.07)):
        force = share * specimen.mode.springs.load(modulus)
        expected_deflection, expected_stress = reference.solve(force)
        deflection = deflection_under(specimen, force, bow, modulus)
        assert deflection == pytest.approx(expected_deflection, rel=deflection_error)
        assert 0.97 <= specimen.mode.stress(force, deflection, bow) / expected_stress <= 1.37


def test_a_buckled_square_keeps_half_its_axial_stiffness():
    square = panel((6.0,))
    (first, short), (second, shorter) = (
        (force := force_at(square, a, 0.0, 0.0), square.mode.travel(force, a, 0.0)) for a in (1, 2)
    )
    assert (second - first) / (shorter - short) == pytest.approx(70_000 * 6 / 2)  # Marguerre


@given(st.floats(0.01, 20), st.floats(0, 5), st.floats(0.01, 100), st.floats(300, 2000))
def test_force_and_deflection_are_inverses(deflection, bow, modulus, length):
    specimen = panel(length=length)
    force = force_at(specimen, deflection, bow, modulus)
    assert deflection_under(specimen, force, bow, modulus) == pytest.approx(deflection, rel=1e-5)


def test_a_flat_panel_stays_flat_up_to_its_critical_load():
    flat = panel()
    critical = float(flat.elastic_critical_load(1.0))
    assert deflection_under(flat, 0.999 * critical, 0.0, 1.0) == 0
    assert deflection_under(flat, 1.001 * critical, 0.0, 1.0) > 0.1


def test_the_stress_is_the_same_whichever_way_the_panel_bows():
    mode = panel().mode
    assert mode.stress(4e4, -2.0, -0.3) == pytest.approx(mode.stress(4e4, 2.0, 0.3))


def test_without_relaxation_the_course_of_a_test_follows_the_path():
    elastic = panel(interlayer=Interlayer.constant(1.0))
    course = predict_course(elastic, (Step("force", 100.0),), Limits.defaults(elastic), 0.3)
    assert course.ended_by == "stress"
    assert course.force[-1] > 1.1 * elastic.glassy_load
    assert force_at(elastic, course.deflection, 0.3, 1.0) == pytest.approx(course.force, rel=1e-6)


def test_a_panel_that_creeps_past_its_critical_load_comes_to_rest():
    specimen = panel(temperature=40.0)
    force = 1.2 * specimen.rubbery_load
    procedure = (Step("force", force, Until("force", force)), Step("force", 0.0))
    course = predict_course(specimen, procedure, Limits(), 0.3)
    at_rest = deflection_under(specimen, force, 0.3, PVB_OVIEDO.long_term)
    assert course.ended_by == "horizon" and course.crossing is not None
    assert course.deflection[-1] == pytest.approx(at_rest, rel=1e-3)


def test_with_an_even_count_the_laser_goes_on_a_crest_and_the_user_is_told():
    even = panel((4.0,), length=1000.0)
    assert (even.half_waves, even.laser, even.mode.gauge) == (2, 250.0, 1.0)
    assert "250 mm from a loaded edge" in even.model_warnings()[0]
    assert replace(even, laser_position=750.0).model_warnings() == []
    assert replace(even, laser_position=125.0).mode.gauge == pytest.approx(np.sqrt(0.5))


@pytest.mark.parametrize("position", [500.0, 20.0, -250.0, 1250.0])
def test_a_laser_on_a_node_or_off_the_panel_is_refused(position):
    with pytest.raises(InputError, match="Put it at 250 mm"):
        panel((4.0,), length=1000.0, laser_position=position)


def test_a_count_that_changes_during_the_test_is_searched_and_warned_of():
    long = panel((4.0, 0.38, 4.0), 2000.0, 1000.0)
    assert (long.half_waves, long.critical_half_waves(1e6)) == (3, 2)
    assert long.rubbery_load < long.mode.springs.load(PVB_OVIEDO.long_term)
    assert any("follows 3 half-waves" in w and "lower with 2" in w for w in long.model_warnings())


def test_a_stiffer_copy_keeps_its_half_waves():
    long = panel((4.0, 0.38, 4.0), 2000.0, 1000.0)
    copy = replace(long, laminate=replace(long.laminate, interlayer=PVB_OVIEDO.scaled(20.0)))
    assert (copy.half_waves, copy.critical_half_waves(600.0)) == (3, 2)


def test_limits_beyond_the_models_range_are_warned_of():
    assert panel().model_warnings() == []
    (warning,) = panel(strength=120.0, length=1000.0, width=1000.0).model_warnings()
    assert "2 times N_crit" in warning


def test_a_short_wide_panel_is_warned_of_because_one_wave_misses_its_stress():
    wide = panel((10.0,), 400.0, 1000.0)
    force = 1.5 * wide.glassy_load
    stress = wide.mode.stress(force, deflection_under(wide, force, 0.4, 0.0), 0.4)
    assert stress < 0.85 * ManyWaves(wide, 0.4, 0.0).solve(force)[1]
    assert "0.40 of its width" in wide.model_warnings()[-1]
