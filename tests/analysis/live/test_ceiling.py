import numpy as np

from analysis.live.ceiling import Ceiling

AGES = np.array([10.0, 100.0, 1000.0])
HIGH = np.array([2000.0, 1500.0, 1000.0])


def ceiling_after(*estimates):
    ceiling = Ceiling()
    for age, load_ratio, factor in estimates:
        ceiling.note(age, load_ratio, AGES, factor * HIGH)
    return ceiling


def test_an_estimate_is_held_against_the_old_band_at_its_own_age():
    ceiling = ceiling_after((80.0, 0.6, 1.0))
    assert ceiling.allows(100.0, 1700.0)
    assert not ceiling.allows(100.0, 1900.0)
    assert not ceiling.allows(1000.0, 1300.0)


def test_estimates_that_each_rise_a_little_do_not_lift_it():
    ceiling = ceiling_after((70.0, 0.6, 1.0), (80.0, 0.6, 1.15), (90.0, 0.6, 1.3))
    assert not ceiling.allows(100.0, 1900.0)


def test_a_band_from_the_seating_or_from_long_ago_does_not_bind():
    assert ceiling_after((80.0, 0.3, 1.0)).allows(100.0, 5000.0)
    assert ceiling_after((20.0, 0.6, 1.0), (90.0, 0.6, 2.0)).allows(100.0, 2500.0)
