"""The fit's own forms of the model, against the simulator's and against closed forms."""

import numpy as np
import pytest

from analysis.fitting.force_driven import ForceDriven
from analysis.fitting.prediction import predict_deflection
from analysis.fitting.relaxation import Relaxation
from analysis.fitting.statistics import statistics_of
from analysis.laminate import Laminate
from analysis.materials.builtin import PVB_BUTACITE, PVB_OVIEDO
from analysis.plate.panel import Panel
from analysis.response.loaded import LoadedSpecimen
from analysis.response.memory import Memory
from analysis.response.procedure import Step, Until
from tests.runs import model_log
from tests.specimens import paper_column


@pytest.mark.parametrize("interlayer", [PVB_OVIEDO, PVB_BUTACITE], ids=lambda m: m.name)
@pytest.mark.parametrize("layers", [(2.9, 0.38, 2.9), (4, 0.76, 10, 1.52, 6)])
def test_the_prony_series_of_the_resistance_matches_fine_steps(layers, interlayer):
    column = paper_column(laminate=Laminate(layers, 72_000.0, interlayer))
    time = np.arange(1, 2001) * 0.1
    deflection, memory, moments = (time / 200) ** 2, Memory([column]), []
    for a in deflection:
        stiffness, history = memory.resistance(0.1)
        moments.append((stiffness * a + history)[0])
        memory.advance(a)
    times = np.array([interlayer.times]) * interlayer.shift_factor(24.0)
    spectrum = np.array([interlayer.long_term]), np.array([interlayer.moduli]), times
    relaxation = Relaxation.of([column.mode.springs], *spectrum, duration=200.0)
    coarse = relaxation.moments(np.full(40, 5.0), deflection[49::50, None])[:, 0]
    assert coarse[10:] == pytest.approx(moments[49::50][10:], rel=3e-4)


def test_the_prediction_gives_the_reference_creep_curve():
    creep = Step("force", 13.0, Until("force", 1300.0)), Step("force", 0.0)
    log = model_log(creep, rate=1.0, until=4720.0, e=0.2, noise=0.1)
    turned = log.assign(deflection_mm=2.0 - log.deflection_mm)
    found = predict_deflection(turned, paper_column(), [0.2, 0.1])
    at = [np.interp([110, 1010, 4710], found.time, 2.0 - curve) for curve in found.with_memory]
    assert at[0] == pytest.approx([0.5528, 1.8567, 4.0609], rel=0.005)
    assert at[1] == pytest.approx(at[0] / 2, rel=0.005)


def test_a_column_collapses_and_a_panel_does_not():
    column = paper_column()
    assert np.isnan(ForceDriven([column], 0.1).step(1.0, 3000.0)).all()
    panel = Panel(laminate=column.laminate, length=1000.0, width=1000.0, temperature=24.0)
    model, loaded = ForceDriven([panel], -0.5), LoadedSpecimen(panel, -0.5)
    for force in np.linspace(0, 1.5, 30) * panel.critical_load(30.0):
        loaded.drive(1.0, "force", force)
        assert model.step(1.0, force)[0] == pytest.approx(loaded.deflection, rel=1e-6, abs=1e-9)


@pytest.mark.parametrize(("count", "factor"), [(3, 3.37), (5, 2.34), (10, 1.92)])
def test_the_characteristic_value_uses_students_t(count, factor):
    scatter = np.random.default_rng(0).normal(size=count)
    values = 100 * np.exp(0.1 * (scatter - scatter.mean()) / scatter.std(ddof=1))
    low, high = (statistics_of([*values, None], high_is_bad=bad) for bad in (False, True))
    assert low.count == count
    assert low.characteristic == pytest.approx(100 * np.exp(-0.1 * factor), rel=1e-3)
    assert high.characteristic == pytest.approx(100 * np.exp(0.1 * factor), rel=1e-3)


def test_too_few_values_give_no_statistic():
    assert statistics_of([]).mean is None
    assert statistics_of([2.0]).variation is None
    two = statistics_of([1.0, 3.0])
    assert (two.mean, two.variation, two.characteristic) == (2.0, pytest.approx(0.5**0.5), None)
