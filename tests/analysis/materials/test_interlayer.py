from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from analysis.errors import InputError
from analysis.materials.builtin import BUILT_IN, IONOPLAST, PVB_BUTACITE, PVB_OVIEDO
from analysis.materials.interlayer import Coverage, Interlayer
from analysis.materials.shift import TabulatedShift, Wlf


def test_butacite_gives_the_published_design_values():
    assert PVB_BUTACITE.shear_modulus(3, [20, 30]) == pytest.approx([8.06, 0.971], rel=2e-3)


def test_ionoplast_meets_its_table_as_closely_as_its_source_says(shared_data):
    table = pd.read_csv(shared_data / "materials" / "ncsea_ionoplast.csv")
    errors = IONOPLAST.shear_modulus(table.duration_s, table.temperature_C) / table.G_MPa - 1
    assert errors[table.temperature_C <= 24].abs().max() < 0.10
    assert errors[table.temperature_C == 30].abs().max() < 0.20
    assert errors.between(-0.315, 0.46).all()


def test_a_tabulated_shift_is_straight_between_and_beyond_its_knots():
    shift = TabulatedShift((10.0, 20.0, 40.0), (3.0, 0.0, -2.0), 20.0)
    assert shift.log_shift([0, 10, 15, 30, 50]) == pytest.approx([6, 3, 1.5, -1, -3])
    assert shift.log_shift(20.0) == 0


def test_below_its_pole_wlf_freezes_the_interlayer_and_is_refused():
    material = Interlayer("cold", 1.0, (9.0,), (1.0,), Wlf(17.4, 51.6, 20.0))
    assert material.shear_modulus(1e6, [-31.6, -60.0]) == pytest.approx(10.0)
    with pytest.raises(InputError, match=r"cannot be used below -30\.6 °C"):
        material.require_valid_at(-40.0)


@pytest.mark.parametrize("material", BUILT_IN.values(), ids=BUILT_IN)
def test_an_ordinary_test_earns_no_warning(material):
    for temperature in (18, 24, 30):
        for duration in (0, 1, 600, 86_400):
            assert material.range_warnings(temperature, duration) == []


def test_a_use_outside_the_data_is_warned_of():
    (hot,) = PVB_OVIEDO.range_warnings(60, 10)
    assert "cover -15 to 50 °C" in hot
    (long,) = PVB_OVIEDO.range_warnings(20, 3e7)
    assert "end at 11.6 days" in long


def test_the_covered_durations_move_with_temperature_and_with_a_time_scale():
    shift = TabulatedShift((20.0, 30.0), (0.0, -2.0), 20.0)
    material = Interlayer("m", 1.0, (1.0,), (1.0,), shift, covered=Coverage((20, 30), (10, 1e4)))
    assert material.range_warnings(20, 1e4) == []
    assert "end at 100 s" in material.range_warnings(30, 1e4)[0]
    assert "begin at 10 s" in material.range_warnings(20, 1)[0]
    assert material.scaled(time=100).range_warnings(30, 1e4) == []


def test_a_material_from_one_test_covers_that_test():
    material = PVB_OVIEDO.measured_in_test("batch", "B1", temperature=24, duration=1000)
    assert material.range_warnings(25, 1500) == []
    assert "24 °C only" in material.range_warnings(30, 10)[0]
    assert "end at 16.7 min" in material.range_warnings(24, 1e5)[0]
    assert np.array_equal(material.shear_modulus(5, 24), PVB_OVIEDO.shear_modulus(5, 24))


def test_a_curve_of_unknown_temperature_says_so():
    material = replace(PVB_OVIEDO, shift=None, covered=Coverage())
    assert "does not say at what temperature" in material.range_warnings(24, 10)[0]
