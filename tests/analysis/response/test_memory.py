from dataclasses import replace

import numpy as np
import pytest

from analysis.laminate import Laminate
from analysis.materials.builtin import PVB_OVIEDO
from analysis.response.memory import Memory
from tests.specimens import paper_column

FOUR_PLIES = Laminate((4, 0.76, 10, 1.52, 6, 0.38, 8), 72_000.0, PVB_OVIEDO)


def inverse_laplace(transform, time, terms=24):
    """The fixed Talbot method of Abate and Valkó."""
    angle, radius = np.arange(1, terms) * np.pi / terms, 2 * terms / (5 * time)
    cot = 1 / np.tan(angle)
    points = np.r_[radius, radius * angle * (cot + 1j)]
    weights = np.r_[0.5, 1 + 1j * (angle + (angle * cot - 1) * cot)]
    values = np.array([transform(s) for s in points])
    return radius / terms * np.sum(np.exp(time * points) * values * weights).real


def moment_after_unit_step(column, time):
    """By the correspondence principle: the elastic stiffness with s G(s) in place of G."""
    material = column.laminate.material
    times = np.array(material.times) * material.shift_factor(column.temperature)

    def transform(s):
        modulus = material.long_term + np.sum(np.array(material.moduli) * s / (s + 1 / times))
        return column.mode.springs.load(modulus) / s

    return inverse_laplace(transform, time)


def hold(memory, deflection, times):
    for step in np.diff(times, prepend=0):
        stiffness, history = memory.resistance(step)
        memory.advance(deflection)
    return stiffness * deflection + history


@pytest.mark.parametrize("column", [paper_column(), paper_column(2000.0, laminate=FOUR_PLIES)])
@pytest.mark.parametrize("time", [0.1, 100, 1e5])
def test_a_held_deflection_relaxes_as_the_laplace_transform_says(column, time):
    moment = hold(Memory([column]), 1.0, np.geomspace(1e-9, time, 600))
    assert moment[0] == pytest.approx(moment_after_unit_step(column, time), rel=2e-4)


def test_a_very_short_step_is_glassy_and_a_very_long_one_rubbery():
    for step, limit in [(1e-12, 2847.4), (1e12, 1022.9)]:
        assert Memory([paper_column()]).resistance(step)[0] == pytest.approx([limit], rel=1e-4)


def test_variants_step_together_as_they_would_alone():
    column = paper_column()
    thinner = replace(column, laminate=column.laminate.with_plies_scaled(0.9))
    variants, times = [column, replace(column, temperature=30.0), thinner], np.arange(1.0, 20)
    alone = [hold(Memory([variant]), 1.0, times)[0] for variant in variants]
    assert hold(Memory(variants), np.ones(3), times) == pytest.approx(alone)
