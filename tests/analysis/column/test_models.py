"""The papers' formulas, typed as they are printed, against the one that glassrig keeps."""

import math

import pytest
from hypothesis import given

from analysis.column.models import bending_thicknesses, critical_loads
from analysis.validation.specimens import elastic_column
from tests.lay_ups import gaps, lengths, plies, shear_moduli, two_plies

E, PI2 = 72_000.0, math.pi**2


def section(layers):
    """For a unit width: the plies' own inertia, the whole, their distance and reduced area."""
    first, gap, second = layers
    own, arm = (first**3 + second**3) / 12, gap + (first + second) / 2
    reduced = first * second / (first + second)
    return own, own + reduced * arm**2, arm, reduced


def unified(layers, length, shear, gamma):
    """López-Aenlle's Eq. 7: Wölfel-Bennison with γ = 9.6, Feldmann with π²."""
    own, whole, _, reduced = section(layers)
    return E * (own + (whole - own) / (1 + gamma * E * reduced * layers[1] / (shear * length**2)))


def enhanced(layers, length, shear, gamma):
    """Galuppi and Royer-Carfagni, in López-Aenlle's Eqs. 2 and 3."""
    own, whole, _, reduced = section(layers)
    eta = 1 / (1 + E * reduced * layers[1] * gamma / length**2 * own / whole / shear)
    return E / (eta / whole + (1 - eta) / own)


def blaauwendraad(layers, length, shear):
    own, _, arm, reduced = section(layers)
    return PI2 * E * own / length**2 + arm**2 / (
        length**2 / (PI2 * E * reduced) + layers[1] / shear
    )


def newmark(layers, length, shear):
    """Amadio and Bedon's Eq. 13."""
    own, whole, _, reduced = section(layers)
    slip = shear / layers[1] / (E * reduced) * whole / own * length**2
    return PI2 * E * own * whole / length**2 * (slip + PI2) / (slip * own + whole * PI2)


def sandwich(layers, shear, psi):
    """The plates paper's Eq. 7."""
    _, whole, arm, _ = section(layers)
    return E * whole / (1 + E * whole * layers[1] / (shear * arm**2) * psi)


def thick_faces(layers, length, shear):
    """The plates paper's Eqs. 20 and 21."""
    own, whole, arm, _ = section(layers)
    psi, share = PI2 / length**2, 1 - own / whole
    thick = psi * share**2 / (1 + E * own * layers[1] / (shear * arm**2) * psi * share)
    return psi * sandwich(layers, shear, thick)


@given(two_plies, lengths, shear_moduli)
def test_five_critical_loads_are_one_formula_and_three_are_not(layers, length, shear):
    loads = critical_loads(elastic_column(layers, length, shear, width=1), shear)
    psi = PI2 / length**2
    same = [formula(layers, length, shear) for formula in (blaauwendraad, newmark, thick_faces)]
    same += [psi * stiffness(layers, length, shear, PI2) for stiffness in (unified, enhanced)]
    assert same == pytest.approx([loads["newmark"]] * 5)
    assert loads["wolfel-bennison"] == pytest.approx(psi * unified(layers, length, shear, 9.6))
    assert loads["amadio-bedon"] == pytest.approx(psi * unified(layers, length, shear, 9.888))
    assert loads["thin-faces"] == pytest.approx(psi * sandwich(layers, shear, psi))


@given(plies, gaps, plies, lengths, shear_moduli)
def test_the_handbooks_three_plies_agree_once_beta_has_its_2(outer, gap, middle, length, shear):
    arm = gap + (outer + middle) / 2
    steiner = 2 * outer * arm**2
    alpha = (2 * outer**3 + middle**3) / 12 / steiner
    beta = gap / (2 * shear * arm**2) * E * steiner / length**2
    expected = PI2 * (1 + alpha + PI2 * alpha * beta) / (1 + PI2 * beta) * E * steiner / length**2
    column = elastic_column((outer, gap, middle, gap, outer), length, shear, width=1)
    assert column.glassy_load == pytest.approx(expected)


@pytest.mark.parametrize(("load", "thin", "shape"), [("uniform", 9.6, 168 / 17), ("point", 12, 10)])
@given(layers=two_plies, length=lengths, shear=shear_moduli)
def test_in_bending_thick_faces_are_newmarks_solution(layers, length, shear, load, thin, shape):
    own, whole, arm, _ = section(layers)
    share = 1 - own / whole
    theta = length / 2 * math.sqrt(shear * arm**2 / (layers[1] * E * own * share))
    if load == "point":
        gamma = 1 - math.tanh(theta) / theta
    else:
        gamma = 1 + 2 / theta**2 * (1 / math.cosh(min(theta, 700)) - 1)
    expected = {
        "newmark": sandwich(layers, shear, thin / length**2 * share**2 * gamma),
        "wolfel-bennison": unified(layers, length, shear, 9.6),
        "enhanced": enhanced(layers, length, shear, shape),
        "thin-faces": sandwich(layers, shear, thin / length**2),
    }
    found = bending_thicknesses(elastic_column(layers, length, shear).laminate, length, shear, load)
    assert {model: E * h.deflection**3 / 12 for model, h in found.items()} == pytest.approx(
        expected
    )


def test_every_model_gives_a_solid_bar_its_own_thickness():
    found = bending_thicknesses(elastic_column((8.0,), 1000, 0).laminate, 1000, 0.0, "point")
    for thickness in found.values():
        assert all(h == pytest.approx(8) for h in (thickness.deflection, *thickness.stress))
