import numpy as np
import pytest
from hypothesis import given

from analysis.errors import InputError
from analysis.laminate import Laminate
from analysis.materials.interlayer import Interlayer
from tests.lay_ups import lay_ups, lengths, shear_moduli

E, WIDTH, SOFT = 70_000.0, 100.0, Interlayer.constant(1.0)


@given(lay_ups(), lengths, shear_moduli)
def test_the_branches_equal_the_tridiagonal_system(layers, length, shear):
    psi, plies, gaps = (np.pi / length) ** 2, np.array(layers[::2]), np.array(layers[1::2])
    stretch = 1 / (psi * E * WIDTH * plies)
    flexibility = np.diag(stretch[:-1] + stretch[1:] + gaps / (shear * WIDTH))
    flexibility -= np.diag(stretch[1:-1], 1) + np.diag(stretch[1:-1], -1)
    arms = gaps + (plies[:-1] + plies[1:]) / 2
    expected = psi * E * WIDTH * np.sum(plies**3) / 12 + arms @ np.linalg.solve(flexibility, arms)
    springs = Laminate(layers, E, SOFT).springs(psi, WIDTH)
    assert springs.load(shear) == pytest.approx(expected, rel=1e-9)


@given(lay_ups())
def test_a_rigid_interlayer_gives_steiners_section(layers):
    plies = np.array(layers[::2])
    centres = np.cumsum(layers)[::2] - plies / 2
    inertia = np.sum(plies**3 / 12 + plies * (centres - np.average(centres, weights=plies)) ** 2)
    springs = Laminate(layers, E, SOFT).springs(1.0, WIDTH)
    assert springs.monolithic == pytest.approx(E * WIDTH * inertia, rel=1e-9)


@given(lay_ups())
def test_each_branchs_ply_forces_are_a_pure_unit_couple(layers):
    centres = np.cumsum(layers)[::2] - np.array(layers[::2]) / 2
    forces = Laminate(layers, E, SOFT).springs(1e-5, WIDTH).ply_forces
    assert forces.sum(axis=0) == pytest.approx(0, abs=1e-6)
    assert np.abs(centres @ forces) == pytest.approx(1, rel=1e-6)


def test_scaling_the_plies_leaves_the_interlayers():
    assert Laminate((4, 1, 8), E, SOFT).with_plies_scaled(0.5).layers == (2, 1, 4)


@pytest.mark.parametrize(
    ("layers", "interlayer", "message"),
    [((4, 1), SOFT, "odd"), ((4, 0, 4), SOFT, "thicker"), ((4, 1, 4), None, "needs an interlayer")],
)
def test_an_impossible_section_is_refused(layers, interlayer, message):
    with pytest.raises(InputError, match=message):
        Laminate(layers, E, interlayer)
