from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_bvp

from analysis.column.bending import second_order
from analysis.column.supports import FIXED_FIXED
from analysis.validation.specimens import elastic_column

E, WIDTH, LENGTH = 72_000.0, 100.0, 1200.0


def newmarks_equations(layers, shear, force, moment):
    """Deflection and ply stresses at mid-span, by collocation on half of the span."""
    plies, gaps = np.array(layers[::2]), np.array(layers[1::2])
    arms, own = gaps + (plies[:-1] + plies[1:]) / 2, E * WIDTH * np.sum(plies**3) / 12
    count = len(gaps) + 1  # the deflection, and the force that each interlayer has passed on

    def state(x, y):
        curvature = (moment(x) + force * y[0] - arms @ y[1:count]) / own
        axial = -np.diff(np.pad(y[1:count], [(1, 1), (0, 0)]), axis=0)
        return curvature, axial / (WIDTH * plies[:, None])

    def slopes(x, y):
        curvature, stress = state(x, y)
        slip = np.diff(stress, axis=0) / E - np.outer(arms, curvature)
        return np.vstack([y[count:], -curvature, (shear * WIDTH / gaps)[:, None] * slip])

    x = np.linspace(0, LENGTH / 2, 200)
    ends = lambda pin, middle: np.r_[pin[:count], middle[count:]]  # noqa: E731
    y = solve_bvp(slopes, ends, x, np.zeros((2 * count, len(x))), tol=1e-6).y[:, -1:]
    curvature, stress = state(x[-1:], y)
    return y[0, 0], np.abs(stress[:, 0]) + E * curvature * plies / 2 - force / (WIDTH * plies.sum())


@pytest.mark.parametrize("layers", [(4, 0.76, 8), (4, 0.76, 10, 1.52, 6, 0.38, 8)])
@pytest.mark.parametrize("shear", [0.1, 5])
def test_the_series_solves_newmarks_equations(layers, shear):
    column = replace(elastic_column(layers, LENGTH, shear), eccentricity=1.5)
    force = 0.6 * column.glassy_load

    def moment(x):
        return force * (3 * np.sin(np.pi * x / LENGTH) + 1.5) + 0.05 * x * (LENGTH - x) + 20 * x

    deflection, stresses = newmarks_equations(layers, shear, force, moment)
    bent = second_order(column, 0, force, 3, line_load=0.1, point_load=40)
    assert bent.deflection == pytest.approx(deflection, rel=1e-5)
    assert bent.stresses == pytest.approx(stresses, abs=1e-4 * stresses.max())


def test_there_is_no_answer_from_the_critical_load_on():
    column = elastic_column((4, 0.76, 8), LENGTH, 1)
    assert second_order(column, 0, column.glassy_load, 1) is None


def test_clamps_carry_the_moment_of_an_eccentricity():
    column = replace(elastic_column((4, 0.76, 8), LENGTH, 1), supports=FIXED_FIXED, eccentricity=2)
    assert second_order(column, 0, 1000, 0).deflection == 0
