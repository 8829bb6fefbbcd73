"""The comparison with CalculiX is among the checks of `glassrig validate`."""

from dataclasses import replace

import pytest

from analysis.column.supports import FIXED_FIXED, PINNED_PINNED, Supports
from analysis.errors import InputError
from analysis.finite_elements.column import FiniteElementColumn, MeshResult, convergence_warnings
from analysis.laminate import Laminate
from analysis.plate.panel import Panel
from analysis.validation.specimens import elastic_column
from tests.specimens import paper_column

meshed = FiniteElementColumn.of


def test_between_two_pins_every_limit_and_the_critical_time_agree_with_the_closed_form():
    closed = paper_column()
    column = meshed(closed)
    for limit in ("layered_load", "rubbery_load", "glassy_load", "monolithic_load"):
        assert getattr(column, limit) == pytest.approx(getattr(closed, limit), rel=5e-4)
    assert column.critical_time(1300) == pytest.approx(closed.critical_time(1300), rel=0.01)
    times = [[1, 1e4], [1e4, 100]]
    assert column.critical_load(times) == pytest.approx(closed.critical_load(times), rel=5e-4)


def test_finer_meshes_close_in_on_calculix():
    meshes = meshed(elastic_column((4, 0.38, 4), 1000, 1, supports="fixed-pinned")).convergence(0)
    coarse, working, fine = (abs(mesh.critical_load / 4090.1 - 1) for mesh in meshes)
    assert coarse > working > fine
    assert fine < 5e-4
    assert convergence_warnings(meshes) == []


def test_a_mesh_that_has_not_converged_is_reported():
    (warning,) = convergence_warnings([MeshResult(48, 1000.0), MeshResult(192, 990.0)])
    assert "1.0 %" in warning


def test_a_very_slender_bar_keeps_eulers_load():
    bar = elastic_column((1.0,), 3000, 0, supports="fixed-free")
    assert meshed(bar).glassy_load == pytest.approx(bar.glassy_load, rel=1e-3)


def test_a_clamped_bar_with_a_brace_buckles_as_two_fixed_pinned_halves():
    braced = replace(
        elastic_column((4.0,), 2000, 0), supports=FIXED_FIXED.with_intermediate((0.5,))
    )
    half = elastic_column((4.0,), 1000, 0, supports="fixed-pinned")
    assert meshed(braced).glassy_load == pytest.approx(half.glassy_load, rel=1e-3)


@pytest.mark.parametrize(("position", "least_gain"), [(0.5, 0.999), (0.3, 1.1)])
def test_a_braced_laminate_lies_within_the_handbooks_bounds(position, least_gain):
    braced = paper_column(1400.0, supports=PINNED_PINNED.with_intermediate((position,)))
    load = meshed(braced).critical_load(600)
    assert least_gain * braced.critical_load(600) < load < braced.upper_bound(600)
    assert braced.supports.is_lower_bound == (load > 1.001 * braced.critical_load(600))


def test_turning_the_lay_up_over_changes_nothing():
    one, other = (
        meshed(elastic_column(layers, 1200, 1, supports="fixed-fixed")).glassy_load
        for layers in ((4, 0.76, 8), (8, 0.76, 4))
    )
    assert one == pytest.approx(other, rel=1e-6)


@pytest.mark.parametrize(
    ("specimen", "message"),
    [
        (Panel(laminate=Laminate((8.0,), 7e4), length=1000.0, width=1000.0), "for columns"),
        (paper_column(supports=Supports("pinned-pinned", 0.8)), "not a buckling ratio"),
        (paper_column(10_000.0), "3000 times"),
        (elastic_column((3, 1) * 50 + (3,), 5000, 1), "100 layers"),
    ],
)
def test_what_it_cannot_model_is_refused(specimen, message):
    with pytest.raises(InputError, match=message):
        meshed(specimen)
