import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from scipy.linalg import eigh

from analysis.column.column import buckling_ratio_from
from analysis.column.stiffness_table import stiffness_table
from analysis.column.supports import FIXED_FIXED, PINNED_PINNED, SUPPORTS, Supports
from analysis.laminate import Laminate
from tests.lay_ups import columns
from tests.specimens import paper_column

RIGID = 1e7


def sprung_bar(first, last, free_tip=False, count=40):
    """β and the mode of a unit bar with springs against end rotation, from Hermite elements."""
    h = 1 / count
    scale = np.outer(*[[1, h, 1, h]] * 2)
    bending = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]) / h**3
    slope = np.array([[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]]) / 30 / h
    stiffness, geometric = np.zeros((2, 2 * count + 2, 2 * count + 2))
    for start in range(0, 2 * count, 2):
        stiffness[start : start + 4, start : start + 4] += bending * scale
        geometric[start : start + 4, start : start + 4] += slope * scale
    stiffness[1, 1] += first
    stiffness[-1, -1] += last
    free = np.delete(np.arange(2 * count + 2), [0] if free_tip else [0, -2])
    loads, modes = eigh(stiffness[np.ix_(free, free)], geometric[np.ix_(free, free)])
    mode = np.zeros(2 * count + 2)
    mode[free] = modes[:, 0]
    mode /= mode[count]
    return math.pi / math.sqrt(loads[0]), mode, mode @ geometric @ mode


@pytest.mark.parametrize(
    ("name", "first", "last"),
    [
        ("pinned-pinned", 0, 0),
        ("fixed-pinned", RIGID, 0),
        ("fixed-fixed", RIGID, RIGID),
        ("fixed-free", RIGID, 0),
        ("pinned-pinned", 1, 1),
        ("fixed-fixed", 20, 20),
        ("fixed-pinned", 5, 0),
        ("fixed-free", 3, 0),
    ],
)
def test_the_mode_is_that_of_a_bar_with_springs_at_its_ends(name, first, last):
    ratio, mode, slope_energy = sprung_bar(first, last, free_tip=name == "fixed-free")
    supports = SUPPORTS[name] if first in (0, RIGID) else Supports(name, ratio)
    assert supports.buckling_ratio == pytest.approx(ratio, rel=1e-4)
    assert supports.shape(np.linspace(0, 1, 41)) == pytest.approx(mode[::2], abs=1e-3)
    assert supports.measures.slope_energy == pytest.approx(slope_energy, rel=1e-3)
    rotation = abs(mode[-1]) + abs(mode[1]) * (name != "fixed-free")
    assert supports.measures.end_rotation == pytest.approx(rotation, abs=1e-3)


def test_one_ply_has_eulers_load():
    bar = paper_column(laminate=Laminate((6.0,), 210_000.0), supports=FIXED_FIXED)
    assert bar.critical_load(1e6) == pytest.approx(4 * math.pi**2 * 210_000 * 1800 / 700**2)


@given(columns())
def test_eq_39_scales_the_monolithic_load_that_eq_40_turns_into_a_ratio(column):
    solid = replace(column, laminate=Laminate((column.laminate.thickness,), 70_000.0)).glassy_load
    ratio = buckling_ratio_from(solid, column.laminate, column.length, column.width)
    assert ratio == pytest.approx(column.supports.buckling_ratio)
    assert column.critical_load(60) == pytest.approx(solid * column.effective_modulus(60) / 70_000)


@pytest.mark.parametrize(
    "supports", [PINNED_PINNED.with_intermediate((0.5,)), Supports("pinned-pinned", 1.25)]
)
def test_a_plain_wave_is_a_pinned_column_of_the_buckling_length(supports):
    column = paper_column(supports=supports)
    pinned = paper_column(column.buckling_length)
    half_waves = max(700 / column.buckling_length, 1)
    assert column.critical_load(60) == pytest.approx(pinned.critical_load(60))
    assert column.mode.stress(900, 2, 0.1) == pytest.approx(pinned.mode.stress(900, 2, 0.1), 1e-6)
    assert column.mode.shortening == pytest.approx(half_waves * pinned.mode.shortening)


def test_deflection_is_reported_in_the_middle_of_the_longest_span():
    column = paper_column(1000.0, supports=PINNED_PINNED.with_intermediate((0.7, 0.2)))
    assert (column.mid_span, column.buckling_length) == pytest.approx((450, 500))
    assert replace(column, laser_position=325).mode.gauge == pytest.approx(math.sqrt(0.5))


def test_a_brace_gains_a_solid_bar_four_times_its_load_and_a_laminate_less():
    braced = paper_column(supports=PINNED_PINNED.with_intermediate((0.5,)))
    assert braced.upper_bound(672) == pytest.approx(4 * 1417.8, rel=1e-4)
    assert 1417.8 < braced.critical_load(672) < 0.7 * braced.upper_bound(672)
    solid = replace(braced, laminate=Laminate((6.0,), 72_000.0))
    assert solid.critical_load(0) == pytest.approx(solid.upper_bound(0))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, []),
        ({"supports": SUPPORTS["fixed-pinned"]}, ["unsafe side"]),
        ({"supports": SUPPORTS["fixed-pinned"], "laminate": Laminate((6.0,), 7e4)}, []),
        ({"length": 100.0}, ["under 20 times"]),
        ({"supports": FIXED_FIXED, "eccentricity": 1.0}, ["no effect"]),
        ({"supports": Supports("fixed-fixed", 0.6)}, ["monolithic column"]),
        ({"supports": Supports("fixed-fixed", 0.3)}, ["monolithic column", "210 mm between"]),
        ({"supports": PINNED_PINNED.with_intermediate((0.5,))}, ["crest at 175"]),
        ({"supports": FIXED_FIXED.with_intermediate((0.5,))}, ["lower bound", "crest at 175"]),
    ],
)
def test_it_warns_where_the_closed_form_is_in_doubt(changes, expected):
    warnings = paper_column(**changes).model_warnings()
    assert all(words in warning for words, warning in zip(expected, warnings, strict=True))


def test_a_column_can_be_sent_to_another_process():
    column = paper_column(supports=Supports("fixed-free", 2.3))
    assert pickle.loads(pickle.dumps(column)) == column


def test_the_stiffness_table_is_eq_42():
    table = stiffness_table(paper_column())
    slack = 72_000 * 2.9 * 0.38 / 2 / table.shear_modulus_MPa * (math.pi / 700) ** 2
    layered, coupling = 2 * 2.9**3, 3 * 3.28**2 / 2.9**2
    expected = 72_000 * layered / 6.18**3 * (1 + coupling / (1 + slack))
    assert table.effective_modulus_MPa.to_numpy() == pytest.approx(expected.to_numpy())
    cells = table.set_index(["temperature_C", "time_s"]).extrapolated
    assert (cells[24, 100], cells[80, 100], cells[24, 1e9]) == (False, True, True)
