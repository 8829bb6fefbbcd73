import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

from analysis.column.supports import FIXED_FIXED
from analysis.design.curves import CENTRED_COLUMN, CURVES, ECCENTRIC_COLUMN, PANEL, place_peak
from analysis.design.members import DesignCase
from analysis.design.strength import design_strength, duration_factor
from analysis.design.verification import verify
from analysis.errors import InputError
from analysis.laminate import Laminate
from analysis.plate.panel import Panel
from analysis.validation.specimens import elastic_column
from tests.lay_ups import columns
from tests.specimens import paper_column

# The example of Amadio and Bedon, whose critical load is 1894.5 N.
COLUMN = replace(elastic_column((5, 1.52, 5), 3000, 8.06, width=200, modulus=7e4), strength=45.0)
SQUARE = Panel(laminate=Laminate((10.0,), 7e4), length=1000.0, width=1000.0, strength=120.0)
SQUARE_LOAD = 4 * math.pi**2 * 7e4 * 10**3 / (12 * (1 - 0.22**2)) / 1000


def utilisations(found):
    return {criterion.name: criterion.utilisation for criterion in found.criteria}


def test_a_column_checked_by_hand():
    found = verify(COLUMN, DesignCase(1000, 3, design_strength=17))
    total = 7.5 / (1 - 1000 / 1894.5)
    curvature = (math.pi / 3000) ** 2 * (total - 7.5)
    ply_force = (1000 * total - 7e4 * 200 * 250 / 12 * curvature) / 6.52
    slenderness = math.sqrt(200 * 11.52 * 45 / 1894.5)
    phi = 0.5 * (1 + 0.71 * (slenderness - 0.6) + slenderness**2)
    expected = {
        "stress": (ply_force / 1000 + 7e4 * curvature * 2.5 - 1000 / 2000) / 17,
        "deflection": total / 25,
        "stability": 1000 * 1.4 / 1894.5,
        "buckling_curve": 1000 * (phi + math.sqrt(phi**2 - slenderness**2)) / (200 * 11.52 * 17),
    }
    assert utilisations(found) == pytest.approx(expected, rel=1e-4)
    assert (found.governing.name, found.holds) == ("buckling_curve", False)


def test_a_panel_checked_by_hand():
    """The force is that of Amadio and Bedon's Eq. 54 for 2 mm more than a bow of 1 mm."""
    membrane = 7e4 * 1000 * 10 / 1000**2 * math.pi**2 / 8 * (2**2 + 3 * 2 * 1 + 2 * 1**2)
    force = (SQUARE_LOAD + membrane) * 2 / 3
    found = verify(SQUARE, DesignCase(force, 3))
    assert utilisations(found)["deflection"] == pytest.approx(3 / (1000 / 300))
    assert utilisations(found)["stability"] == pytest.approx(1.4 * force / SQUARE_LOAD)
    assert found.curve == PANEL


@settings(max_examples=8)
@given(columns())
def test_the_capacity_uses_one_check_up_and_falls_with_the_duration(column):
    column = replace(column, strength=70.0)
    capacity = verify(column, DesignCase(0, 60)).capacity
    at_capacity = verify(column, DesignCase(capacity, 60))
    assert at_capacity.holds
    assert at_capacity.governing.utilisation == pytest.approx(1, abs=1e-5)
    assert verify(column, DesignCase(0, 1e6)).capacity < capacity


@pytest.mark.parametrize(("specimen", "force"), [(COLUMN, 1900), (SQUARE, 2.1 * SQUARE_LOAD)])
def test_far_past_buckling_there_is_no_stress_or_deflection_and_it_fails(specimen, force):
    found = verify(specimen, DesignCase(force, 3))
    assert [criterion.utilisation for criterion in found.criteria[:2]] == [None, None]
    assert not found.holds


def test_a_transverse_load_that_is_too_much_alone_leaves_no_capacity():
    assert verify(COLUMN, DesignCase(0, 3, line_load=1.0)).capacity == 0


@pytest.mark.parametrize(
    ("eccentricity", "changes", "curve", "warning"),
    [
        (0, {}, CENTRED_COLUMN, ""),
        (1.92, {}, ECCENTRIC_COLUMN, ""),
        (2.5, {}, None, "thickness / 6, 1.92 mm"),
        (0, {"imperfection": 10}, None, "length / 400, 7.5 mm"),
        (0, {"imperfection": 1}, CENTRED_COLUMN, "under the least"),
        (0, {"point_load": 5}, None, "no transverse load"),
    ],
)
def test_a_curve_is_used_only_where_it_was_calibrated(eccentricity, changes, curve, warning):
    found = verify(replace(COLUMN, eccentricity=eccentricity), DesignCase(500, 3, **changes))
    assert found.curve == curve
    assert [warning in sentence for sentence in found.warnings] == [True] * bool(warning)


@pytest.mark.parametrize("specimen", [replace(COLUMN, supports=FIXED_FIXED), SQUARE])
def test_a_transverse_load_needs_two_pins(specimen):
    with pytest.raises(InputError, match="pinned-pinned"):
        verify(specimen, DesignCase(500, 3, line_load=0.01))


def test_the_panels_curve_is_curve_c_of_eurocode_3_with_a_longer_plateau():
    assert replace(PANEL, plateau=0.2).reduction([1, 2]) == pytest.approx(
        [0.5399, 0.1962], abs=1e-4
    )


@pytest.mark.parametrize("curve", CURVES)
def test_a_curve_falls_from_one_and_stays_under_eulers(curve):
    slenderness = np.linspace(0.01, 30, 3000)
    reduction = curve.reduction(slenderness)
    assert reduction[slenderness <= curve.plateau] == pytest.approx(1)
    assert np.all(np.diff(reduction) <= 0)
    assert np.all(reduction < slenderness**-2)


def test_only_the_annealed_part_of_the_strength_depends_on_duration_and_edges():
    assert (duration_factor(0), duration_factor(1e10)) == pytest.approx((1, 0.262), abs=1e-3)
    assert design_strength(120, 3600, "as-cut") == pytest.approx(0.8 * 0.663 * 25 + 62.5)


def test_a_peak_is_placed_by_the_critical_load_at_its_time_from_the_onset():
    time = np.arange(0.0, 900)
    log = pd.DataFrame(
        {"time_s": time, "force_N": np.interp(time, [100, 772, 900], [0, 1450, 1400])}
    )
    peak = place_peak(paper_column(), log)
    assert peak.slenderness == pytest.approx(math.sqrt(618 * 45 / 1417.8), rel=1e-3)
    assert peak.reduction == pytest.approx(1450 / (618 * 45), rel=1e-3)
    with pytest.raises(InputError, match="never loads"):
        place_peak(paper_column(), log.assign(force_N=0.0))
