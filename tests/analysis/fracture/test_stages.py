import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.optimize import brentq

from analysis.errors import InputError
from analysis.fracture.assessment import assess
from analysis.fracture.elastic import restrained_response
from analysis.fracture.materials import Bond, HighRate
from analysis.fracture.plastic import free_collapse, load_gain, restrained_collapse, slack
from analysis.fracture.stages import (
    crushed_depth,
    first_yield,
    high_rate_sections,
    low_rate_sections,
    plastic_hinge,
)
from analysis.validation.fracture import PAPER_BEAM

beams = st.builds(
    lambda **changes: replace(PAPER_BEAM, **changes),
    top=st.floats(4, 12),
    gap=st.floats(0.7, 3),
    bottom=st.floats(4, 12),
    span=st.floats(300, 3000),
    width=st.floats(20, 500),
)


def cracked_moment(beam, curvature):
    """Fibre by fibre: glass that only presses, on an elastic-plastic interlayer."""
    rate, fractions = beam.high_rate, (np.arange(2000) + 0.5) / 2000

    def forces(axis):
        glass, gap = axis * fractions, beam.top + beam.gap * fractions
        pull = np.minimum(rate.cracked_modulus * curvature * (gap - axis), rate.yield_stress)
        push = beam.modulus * curvature * (glass - axis)
        return np.r_[push * axis, pull * beam.gap] * beam.width / 2000, np.r_[glass, gap]

    axis = brentq(lambda depth: forces(depth)[0].sum(), 0, beam.top)
    return np.dot(*forces(axis))


@given(beams)
def test_the_cracked_capacities_lie_on_the_fibre_models_curve(beam):
    for capacity in first_yield(beam), plastic_hinge(beam):
        assert capacity.moment == pytest.approx(cracked_moment(beam, capacity.curvature), rel=1e-5)


@given(beams)
def test_the_stages_keep_their_order(beam):
    whole, half = (section.capacity for section in high_rate_sections(beam))
    slow_whole, slow_half = (section.capacity for section in low_rate_sections(beam))
    assert whole.moment > half.moment and whole.moment > slow_whole.moment > slow_half.moment
    assert first_yield(beam).moment < plastic_hinge(beam).moment < whole.moment
    assert whole.curvature < half.curvature < first_yield(beam).curvature
    assert first_yield(beam).curvature < plastic_hinge(beam).curvature


@given(beams)
def test_turning_the_beam_over_leaves_its_whole_stiffness_alone(beam):
    over = replace(beam, top=beam.bottom, bottom=beam.top)
    for sections in high_rate_sections, low_rate_sections:
        stiffness = sections(beam)[0].bending_stiffness
        assert sections(over)[0].bending_stiffness == pytest.approx(stiffness)


@given(beams, st.sampled_from([0, 1]))
def test_held_ends_satisfy_the_closed_form_of_the_tie_bar(beam, stage):
    section = high_rate_sections(beam)[stage]
    held, half = restrained_response(beam, section), beam.span / 2
    load, tension = held.last_load, held.tension
    k = math.sqrt(tension / section.bending_stiffness)
    moment = load / k**2 * (1 - 1 / math.cosh(k * half))
    stretch, _ = quad(
        lambda x: (load / tension * (x - math.sinh(k * x) / k / math.cosh(k * half))) ** 2, 0, half
    )
    strain = tension / section.axial_stiffness + moment / section.bending_stiffness * section.fibre
    assert held.last_deflection == pytest.approx((load * half**2 / 2 - moment) / tension, rel=1e-5)
    assert tension == pytest.approx(section.axial_stiffness * stretch / beam.span, rel=1e-5)
    assert strain * beam.modulus == pytest.approx(80.0, rel=1e-5)
    assert (np.diff(held.load[1:] / held.deflection[1:]) > 0).all()  # it stiffens as it sags


def test_half_the_membrane_term_would_give_nearly_the_printed_gains():
    gains = []
    for section in high_rate_sections(PAPER_BEAM):
        sine = restrained_response(PAPER_BEAM, section, terms=1)
        membrane = math.pi / 4 * sine.tension * sine.last_deflection * (math.pi / 1000) ** 2
        gains.append((sine.last_load - membrane / 2) / PAPER_BEAM.load_for(section.capacity.moment))
    assert gains == pytest.approx([1.37, 4.94], abs=0.005)


@given(beams, st.floats(0, 1))
def test_the_plastic_load_is_the_printed_eq_4_where_that_holds(beam, share):
    t, gap, y = beam.top, beam.gap, crushed_depth(beam)
    arm, w = gap / 2 + t - y / 3, t - 2 * y * share
    first = (5 * w**2 + (12 * y - 7 * t) * w + 6 * y * (t + gap) + 2 * t**2) / (12 * y * arm)
    string = t + 50 * share
    assert load_gain(beam, [share * slack(beam), w, string]) == pytest.approx(
        [1.0, first, (gap / 2 + t / 2 + string) / arm]
    )


@given(beams)
def test_the_string_tears_by_the_printed_eq_5(beam):
    t, span, w = beam.top, beam.span, restrained_collapse(beam).last_deflection
    hinge, string = span * 8, span * 8 * (span / 10 - 1)
    if w > t:
        strain = (4 * t * beam.gap + 2 * t**2) / hinge + 2 * (w**2 - t**2) / string
        assert strain == pytest.approx(0.2)
    assert restrained_collapse(beam).last_load >= free_collapse(beam).last_load


@given(st.floats(0.1, 20), st.floats(0.05, 5), st.floats(0.01, 100))
def test_the_delamination_is_the_growing_root_of_eq_6(tau, energy, opening):
    bond, pull = Bond(tau, energy), 25.84
    roots = np.roots([(tau / 2) ** 2, -(pull * tau + 2 * energy * pull / opening), pull**2])
    assert bond.delamination(pull, opening) == pytest.approx(roots.min())
    assert bond.delamination(pull, 2 * opening) > bond.delamination(pull, opening)


def test_a_better_bond_tears_sooner():
    tearing = [
        restrained_collapse(replace(PAPER_BEAM, delamination=Bond(5.0, energy))).last_deflection
        for energy in (0.5, 1.0, 2.0, 3.0)
    ]
    assert tearing == sorted(tearing, reverse=True) and tearing[0] > 200 and tearing[-1] == 0


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"gap": 0.76}, "under 1.52 mm"),
        ({"span": 200.0}, "adds 34 %"),
        ({"fragment": 20.0}, "10 mm fragments"),
        ({"high_rate": HighRate(80.0, strain_rate=0.1)}, "7.6 to 30 1/s"),
        ({"delamination": Bond(2.0, 0.3)}, "whole fragment"),
        ({"delamination": Bond(5.0, 3.0)}, "brittle"),
        ({"delamination": 0.5}, "brittle"),
    ],
)
def test_a_stretched_model_says_so(changes, words):
    assert any(words in warning for warning in assess(replace(PAPER_BEAM, **changes)).warnings)
    assert not any(words in warning for warning in assess(PAPER_BEAM).warnings)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"top": 1.0, "gap": 20.0}, "rivals"),
        ({"top": 2.0, "gap": 3.0, "high_rate": HighRate(80.0, yield_stress=100.0)}, "crushes more"),
        ({"high_rate": HighRate(80.0, cracked_modulus=90.0)}, "not yielded"),
    ],
)
def test_a_beam_that_fails_in_another_order_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        assess(replace(PAPER_BEAM, **changes))
