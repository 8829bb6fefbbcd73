"""The estimator's parts, against the step-by-step model and against sampled distributions."""

from dataclasses import replace

import numpy as np
import pytest

from analysis.live import history, unknowns
from analysis.live.blocks import Blocker
from analysis.live.channels import Channel, Sensors
from analysis.live.inference import Inference
from analysis.live.jumps import find_jumps
from analysis.live.pace import Pace
from analysis.live.posterior import Posterior, Slices
from analysis.live.priors import Priors
from analysis.live.response import Response
from analysis.measurement.calibration import Calibration
from analysis.mounting import Mounting
from analysis.response.loaded import LoadedSpecimen
from tests.specimens import paper_column

COLUMN = replace(paper_column(), mounting=Mounting(hinge_friction=0.0))
FACTORS = (1.5, 0.7, 0.99)
REAL = Calibration(*FACTORS).apply(COLUMN)


def blocks_of(time, force, deflection):
    blocker = Blocker(COLUMN)
    rows = zip(time, time, force, np.full(len(time), np.nan), deflection, strict=True)
    return [block for row in rows if (block := blocker.add(*row))]


def deflection_of(specimen, bow, seconds, force):
    loaded, deflection = LoadedSpecimen(specimen, bow), []
    for load in force:
        loaded.drive(seconds, "force", load)
        deflection.append(loaded.deflection)
    return np.array(deflection)


@pytest.mark.parametrize("mounting", [Mounting(), Mounting(shoes=40.0, ends="bonded")])
def test_many_specimens_at_once_bow_as_one_does_alone(mounting):
    column, force = replace(COLUMN, mounting=mounting), np.linspace(13.0, 1300.0, 100)
    points = np.zeros((2, unknowns.COUNT))
    points[:, unknowns.BOW], points[1, unknowns.CALIBRATION] = 0.2, np.log(FACTORS)
    response = Response(unknowns.Family(column), points, np.ones(100), force)
    alone = [
        deflection_of(s, 0.2, 1.0, force) for s in (column, Calibration(*FACTORS).apply(column))
    ]
    assert response.central(response.deflection) == pytest.approx(
        np.array(alone)[:, 1::2], rel=5e-3
    )


def test_slices_of_one_gaussian_add_up_to_it():
    random, priors = np.random.default_rng(0), Priors.about(COLUMN)
    priors = Priors(priors.covariances[:1], priors.precisions[:1], priors.log_odds[:1])
    level, edges = random.normal(size=unknowns.COUNT), np.array([-50.0, -1.0, 0.2, 50.0])
    level[unknowns.TIME_SHIFT] = 0.0  # a slice that reached far along it would count for less
    tangents = np.tile(np.append(level, 0.0), (3, 1))
    no_data = np.zeros((1, 3, unknowns.COUNT + 1, unknowns.COUNT + 1))
    slices = Slices(tangents, edges[:-1], edges[1:], np.zeros(3))
    posterior = Posterior(no_data, np.zeros(1), 1, priors, slices)
    drawn = random.multivariate_normal(np.zeros(unknowns.COUNT), priors.covariances[0], 40_000)
    levels, at = drawn @ level, np.array([-2.0, -0.5, 1.0])
    assert posterior.chance_below(at) == pytest.approx(np.mean(levels[:, None] < at, 0), abs=0.01)
    assert posterior.means[2] == pytest.approx(drawn[levels > 0.2].mean(axis=0), abs=0.03)
    assert np.ravel(posterior.moments(tangents[:, None])) == pytest.approx(
        [0, levels.std()], abs=0.02
    )


def test_many_cycles_are_kept_in_few_blocks_and_still_tell_the_critical_load():
    time = np.arange(0.0, 1500.0, 0.5)
    force = (900 + 0.35 * time) * np.sin(np.pi * time / 200) ** 2
    noise = np.random.default_rng(0).normal(0.3, 0.002, len(time))
    blocks = blocks_of(time, force, deflection_of(REAL, -0.15, 0.5, force) + noise)
    ideal = Mounting(hinge_friction=0.0, seating=0.0, sway=0.0)
    inference = Inference(replace(COLUMN, mounting=ideal), Sensors())
    for first in range(0, len(blocks), 40):
        inference.history.add(blocks[first : first + 40])
        fit = inference.update(inference.history.columns.time[-1])
    assert len(blocks) > 5 * history.MOST_BLOCKS == 5 * len(inference.history.columns.time)
    assert inference.matches
    (load,), (spread,) = fit.log_critical_loads(np.array([1500.0]))
    assert abs(load - np.log(REAL.critical_load(1500.0))) < 2 * spread < 0.06


def test_a_tangent_too_steep_for_the_arithmetic_is_no_match_and_no_failure():
    channel = Channel(np.zeros(40), {"noise": 1e-6 * np.eye(40)}, lambda run: run.deflection)
    residuals = np.column_stack([np.full(40, 2.0**40), np.zeros(40)])
    assert not find_jumps(channel, residuals, np.eye(1), 700.0).matches


def test_the_blocks_error_is_the_scatter_of_their_means():
    time = np.arange(0.0, 400.0, 0.1)
    noise = np.random.default_rng(0).normal(size=len(time))
    blocks = blocks_of(time, 30 * time + noise, np.zeros(len(time)))[10:]
    misses = [(block.force - 30 * block.time) / block.force_error for block in blocks]
    assert np.std(misses) == pytest.approx(1.0, abs=0.25)


def test_repeated_cycles_are_no_news():
    time = np.arange(0.0, 3000.0, 0.25)
    force = 1000 * np.sin(np.pi * time / 30) ** 2
    blocks, pace, estimates = blocks_of(time, force, force / 5000), Pace(COLUMN), 0
    for block in blocks:
        if pace.is_due(block, block.time) or pace.force_has_risen(block.force, 1400.0):
            pace.note_estimate(block, block.force, block.time)
            estimates += 1
    assert estimates < len(blocks) / 30
