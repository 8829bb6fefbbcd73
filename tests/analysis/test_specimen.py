from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.laminate import Laminate
from tests.lay_ups import columns
from tests.specimens import paper_column

TIMES = np.logspace(-9, 10, 60)
ROUNDING = 1 + 1e-9


@given(columns(), st.floats(-20, 80))
def test_the_load_falls_with_time_between_its_limits(column, temperature):
    loads = [
        column.monolithic_load,
        column.glassy_load,
        *column.critical_load(TIMES, temperature),
        column.rubbery_load,
        column.layered_load,
    ]
    assert np.all(np.array(loads[1:]) <= np.array(loads[:-1]) * ROUNDING)


@given(columns(), st.sampled_from(list(TIMES)))
def test_the_load_falls_with_temperature(column, time):
    loads = column.critical_load(time, np.linspace(-20, 80, 51))
    assert np.all(loads[1:] <= loads[:-1] * ROUNDING)


@given(columns())
def test_turning_the_lay_up_over_changes_nothing(column):
    over = replace(column.laminate, layers=column.laminate.layers[::-1])
    turned = replace(column, laminate=over)
    assert turned.critical_load(TIMES) == pytest.approx(column.critical_load(TIMES), rel=1e-9)
    state = 0.5 * float(column.critical_load(60)), 1.0, 1.0
    assert turned.mode.stress(*state) == pytest.approx(column.mode.stress(*state), abs=1e-6)


@given(columns())
def test_a_solid_bar_of_the_effective_thickness_or_modulus_has_the_same_load(column):
    thinner = Laminate((float(column.effective_thickness(60)),), column.laminate.modulus)
    softer = Laminate((column.laminate.thickness,), float(column.effective_modulus(60)))
    for solid in (thinner, softer):
        assert replace(column, laminate=solid).glassy_load == pytest.approx(
            column.critical_load(60)
        )


@given(columns(), st.floats(0.001, 0.999))
def test_the_critical_time_is_when_the_load_has_fallen_to_the_force(column, share):
    force = column.rubbery_load + share * (column.glassy_load - column.rubbery_load)
    assert column.regime(force) == "creep"
    assert column.critical_load(column.critical_time(force)) == pytest.approx(force)


def test_outside_the_glassy_and_rubbery_limits_it_buckles_at_once_or_never():
    column = paper_column()
    assert (column.regime(2848), column.critical_time(2848)) == ("immediate", 0)
    assert (column.regime(1022), column.critical_time(1022)) == ("never", None)


def test_the_quasi_elastic_deflection_equals_the_bow_at_half_the_load_and_ends_at_the_whole():
    deflection = paper_column().quasi_elastic_deflection(672, [1417.8 / 2, 1418], 0.1)
    assert deflection == pytest.approx([0.1, np.nan], rel=1e-4, nan_ok=True)


def test_a_warmer_specimen_ages_by_the_wlf_shift():
    decades = 12.6 * (10 / (74.46 + 10) - 4 / (74.46 + 4))
    assert paper_column().ageing_rate([24, 30]) == pytest.approx([1, 10**decades])
