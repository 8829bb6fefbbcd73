import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.errors import InputError
from analysis.laminate import Laminate
from analysis.materials.builtin import PVB_OVIEDO
from analysis.plate.case import PlateCase
from analysis.plate.compression import Compression
from analysis.plate.equivalent import equivalent_thickness, zenkert_load
from analysis.plate.plate import RIGID, HalfWaves, Plate
from analysis.plate.shear import Shear

PAPER = Laminate((4.0, 0.38, 4.0), 72_000.0, PVB_OVIEDO)

moduli = st.floats(-3, 3).map(lambda exponent: 10**exponent)
ratios = st.floats(-3, 5)


@st.composite
def plates(draw, most_plies=4):
    layers = [draw(st.floats(2, 12))]
    for _ in range(draw(st.integers(1, most_plies - 1))):
        layers += [draw(st.floats(0.3, 3)), draw(st.floats(2, 12))]
    laminate = Laminate(tuple(layers), 70_000.0, PVB_OVIEDO)
    return Plate(laminate, draw(st.floats(800, 3000)), draw(st.floats(800, 3000)))


loadings = st.one_of(st.builds(Compression, plates(), ratios), st.builds(Shear, plates()))


def turned(plate):
    return replace(plate, length=plate.width, width=plate.length)


def solid(plate, cubes):
    return replace(plate, laminate=Laminate((math.cbrt(cubes),), plate.laminate.modulus))


@given(loadings, moduli)
def test_the_load_lies_between_those_of_loose_and_of_welded_plies(loading, modulus):
    layers = np.array(loading.plate.laminate.layers)
    plies, centres = layers[::2], (np.cumsum(layers) - layers / 2)[::2]
    steiner = plies @ (centres - np.average(centres, weights=plies)) ** 2
    layered, monolithic = (
        float(replace(loading, plate=solid(loading.plate, sum(plies**3) + extra)).critical_load(0))
        for extra in (0.0, 12 * steiner)
    )
    assert loading.critical_load([0.0, RIGID]) == pytest.approx([layered, monolithic])
    assert layered < loading.critical_load(modulus) < monolithic


@settings(max_examples=20)
@given(loadings, st.floats(0, 40))
def test_the_load_falls_with_time_and_with_temperature(loading, temperature):
    times = [0.1, 10.0, 1000.0]
    cool, warm = (
        PlateCase("", loading, temperature + step, 0.0).critical_load(times) for step in (0, 5)
    )
    assert (np.diff(cool) <= 1e-9).all() and cool[-1] < cool[0]
    assert (warm <= cool + 1e-9).all() and warm[0] < cool[0]


@given(loadings, moduli)
def test_turning_the_lay_up_over_changes_nothing(loading, modulus):
    laminate = loading.plate.laminate
    over = replace(loading.plate, laminate=replace(laminate, layers=laminate.layers[::-1]))
    assert replace(loading, plate=over).critical_load(modulus) == pytest.approx(
        loading.critical_load(modulus)
    )


@settings(max_examples=20)
@given(plates(), st.floats(0.1, 10), moduli)
def test_swapping_the_axes_changes_nothing(plate, ratio, modulus):
    across = ratio * Compression(plate, ratio).critical_load(modulus)
    assert Compression(turned(plate), 1 / ratio).critical_load(modulus) == pytest.approx(across)
    in_shear = Shear(plate).critical_load(modulus)
    assert Shear(turned(plate)).critical_load(modulus) == pytest.approx(in_shear)


@given(plates(most_plies=2), ratios, moduli)
def test_the_search_finds_the_lowest_of_all_half_waves_by_the_printed_equations(
    plate, ratio, modulus
):
    (h1, h2, h3), a, b = plate.laminate.layers, plate.length, plate.width
    stiff = plate.laminate.modulus / (1 - 0.22**2)
    m, n = np.mgrid[1:80, 1:80]
    psi = math.pi**2 / b**2 * (n**2 + (m * b / a) ** 2)  # Eq. 69
    y = 12 * h1 * h3 * (h2 + (h1 + h3) / 2) ** 2 / ((h1 + h3) * (h1**3 + h3**3))  # Eq. 58
    slip = stiff * h1 * h3 * h2 / (modulus * (h1 + h3)) * psi
    rigidity = stiff * (h1**3 + h3**3) / 12 * (1 + y / (1 + slip))  # Eq. 57
    inverse_k = (1 + ratio * (a * n / (b * m)) ** 2) / (m * b / a + a * n**2 / (m * b)) ** 2
    lowest = 1 / (inverse_k / rigidity).max() * math.pi**2 / b**2  # Eq. 83
    loading = Compression(plate, ratio)
    assert loading.critical_load(modulus) == pytest.approx(lowest)
    assert loading.load_of(loading.half_waves(modulus), modulus) == pytest.approx(lowest)


@given(plates(most_plies=2), st.integers(1, 5), moduli)
def test_zenkerts_load_is_the_same_formula(plate, half_waves, modulus):
    ours = Compression(plate).load_of(HalfWaves(half_waves), modulus)
    assert zenkert_load(plate, half_waves, modulus) == pytest.approx(ours)


@given(plates(most_plies=2), st.floats(1, 1.41), moduli)
def test_the_equivalent_thickness_holds_where_it_was_calibrated(plate, aspect, modulus):
    plate = replace(plate, length=aspect * plate.width)
    equivalent = solid(plate, equivalent_thickness(plate, modulus) ** 3)
    ours = Compression(plate).load_of(HalfWaves(1), modulus)
    assert Compression(equivalent).critical_load(0.0) == pytest.approx(ours, rel=0.01)


def test_the_formulas_for_two_plies_refuse_three():
    plate = Plate(replace(PAPER, layers=(4.0, 1.0, 4.0, 1.0, 4.0)), 1000.0, 1000.0)
    with pytest.raises(InputError, match="two plies"):
        equivalent_thickness(plate, 1.0)


@settings(max_examples=15)
@given(plates(), moduli)
def test_in_shear_the_papers_one_rigidity_is_never_on_the_safe_side(plate, modulus):
    k, psi = Shear(plate).shape_factors(modulus)
    estimate = k * (math.pi / plate.width) ** 2 * plate.rigidity(psi, modulus)
    assert estimate >= Shear(plate).critical_load(modulus) * (1 - 1e-9)


def test_the_shear_series_is_converged():
    plate = Plate(PAPER, 3000.0, 1000.0)
    finer = Shear(plate, order=40).critical_load(1.0)
    assert Shear(plate).critical_load(1.0) == pytest.approx(finer, rel=1e-4)


def test_a_long_plate_in_shear_nears_the_endless_strip():
    k, _ = Shear(Plate(PAPER, 10_000.0, 1000.0)).shape_factors(RIGID)
    assert 5.33 < k < 5.40  # the strip has 5.34, and the ends add about 4 (b/a)²


def test_the_half_waves_change_where_two_modes_have_the_same_load():
    case = PlateCase("", Compression(Plate(PAPER, 2000.0, 1000.0)), 20.0, 0.0)
    changes = case.half_wave_changes()
    assert [waves.along for _, waves in changes] == [3, 2]
    for time, _ in changes:
        two, three = (zenkert_load(case.plate, m, case.shear_modulus(time)) for m in (2, 3))
        assert two == pytest.approx(three, rel=1e-4)
