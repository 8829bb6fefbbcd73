"""Seeded populations of simulated specimens and rigs. Each is a function from a seed to a case."""

from dataclasses import asdict, replace
from functools import cache, partial

import numpy as np

from analysis.column.column import Column
from analysis.laminate import Laminate
from analysis.landmarks.onset import reference_load
from analysis.materials.builtin import PVB_OVIEDO
from analysis.response.procedure import Step, Until
from drivers.simulation.sensors import STRAIN_GAUGE, SUPPORT_GAUGE, TYPICAL_SENSORS
from drivers.simulation.truth import Truth
from rig.channels import STRAINS, SUPPORTS
from tests import traits
from tests.cases import IDLE, case_of
from tests.guarded import forecast_at, simulate
from tests.surveys import bar_in, survey_of
from tests.traits import log_uniform, side

__all__ = ["IDLE", "case_of", "forecast_at", "simulate"]

WEEK = 7 * 86_400.0


def population_a(seed):
    """Everything that differs from the test file is something that the estimator calibrates.

    Half are ramps of travel and half of force, and reach the nominal load in 1 to 10 minutes.
    """
    random = np.random.default_rng([seed, 0])
    length, ply = random.uniform(500, 1200), random.uniform(2.9, 5.8)
    layers = (ply, float(random.choice([0.38, 0.76, 1.14, 1.52])), ply)
    specimen = Column(
        laminate=Laminate(layers, 72_000.0, PVB_OVIEDO),
        length=length,
        width=100.0,
        temperature=24.0,
        strength=45.0,
    )
    truth = Truth(
        imperfection=side(random) * length * log_uniform(random, 1 / 10_000, 1 / 1500),
        interlayer_factor=log_uniform(random, 0.5, 2.0),
        temperature_offset=random.uniform(-3, 3),
        ply_factor=random.uniform(0.98, 1.02),
        frame_compliance=float(random.choice([0.0, 1 / log_uniform(random, 20e3, 200e3)])),
    )
    rate = reference_load(specimen) / log_uniform(random, 60, 600)
    compliance = specimen.mode.axial_compliance + truth.frame_compliance
    ramp = Step("force", rate) if random.random() < 0.5 else Step("travel", rate * compliance)
    laser = replace(TYPICAL_SENSORS["deflection"], offset=random.uniform(-0.5, 0.5))
    sensors = TYPICAL_SENSORS | {"deflection": laser}
    return case_of(specimen, [ramp], truth, sensors=sensors, seed=seed)


def population_b(seed):
    """Population A with another spectrum, drift, spikes, a force offset, eccentricity, friction."""
    case, random = population_a(seed), np.random.default_rng([seed, 1])
    return (
        traits.with_another_spectrum(case, random)
        .with_sensor("deflection", drift=side(random) * 1e-3 / 60, spike=0.5)
        .with_sensor("force", offset=random.uniform(-20, 20))
        .with_truth(
            eccentricity=random.uniform(-0.1, 0.1),
            pin_friction=random.uniform(0.002, 0.02),  # a rolling bearing of 10 mm radius
        )
    )


def population_a_declared(seed):
    """Population A, with a [mounting] that says that the rig is ideal."""
    return population_a(seed).declaring(hinge_friction=0.0, seating=0.0, sway=0.0)


def with_traits(chosen, seed):
    """A specimen of A, loaded at 0.01 mm/min or in about 200 s, on a rig with the `chosen` traits.

    For one seed, a trait has the same size alone as among others.
    """
    case, random = population_a(seed), np.random.default_rng([seed, 5])
    specimen = case.test.specimen
    bow = side(random) * specimen.length * log_uniform(random, 1 / 8000, 1 / 1500)
    rate = float(specimen.critical_load(200.0)) / random.uniform(160, 240)
    ramp = Step("force", rate) if seed % 2 else Step("travel", 0.01 / 60)
    case = case.with_truth(imperfection=bow).with_procedure(ramp)
    load = float(case.specimen.critical_load(200.0))
    for trait in chosen:
        case = trait(case, np.random.default_rng([seed, 6, traits.TRAITS.index(trait)]), load)
    return case


def population_c(seed):
    """An ordinary rig with one laser, of which nothing is known."""
    return with_traits(traits.ORDINARY, seed)


def population_d(seed):
    """A well-kept rig: C with good bearings, a good laser, and a gauge at each support."""
    case = _well_kept(population_c(seed))
    return replace(case, sensors=case.sensors | dict.fromkeys(SUPPORTS, SUPPORT_GAUGE))


def population_d_other_batch(seed):
    """D with B's spectrum: no real interlayer follows its data sheet term by term."""
    return traits.with_another_spectrum(population_d(seed), np.random.default_rng([seed, 1]))


def population_d_seated(seed):
    """That other batch, tested as the examples are: with a seating cycle."""
    return with_seating_cycle(population_d_other_batch(seed))


def population_d_cold(seed):
    """D in a lab that is 4 to 8 °C colder than the test file says."""
    offset = np.random.default_rng([seed, 7]).uniform(-8, -4)
    return population_d(seed).with_truth(temperature_offset=offset)


def population_c_surveyed(seed):
    """C with D's bearings and laser, after a survey of the rig and with a seating cycle."""
    case = _well_kept(population_c(seed))
    return with_seating_cycle(case).declaring(**asdict(_surveyed(seed).mounting))


@cache
def _surveyed(seed):
    return survey_of(bar_in(_well_kept(population_c(seed))))


def with_seating_cycle(case):
    """To a third of the nominal critical load and nearly off again, before the case's own ramp."""
    (ramp,) = case.test.procedure
    load = float(case.test.specimen.critical_load(200.0))
    rate = 0.05 / 60 if ramp.control == "travel" else load / 60
    return case.with_procedure(
        Step(ramp.control, rate, Until("force", load / 3)),
        Step(ramp.control, -rate, Until("force", load / 30)),
        Step(ramp.control, 0.0, Until("duration", 20.0)),
        ramp,
    )


def with_strain_gauges(case):
    return replace(case, sensors=case.sensors | dict.fromkeys(STRAINS, STRAIN_GAUGE))


def creep_hold(seed, longest=7200.0):
    """A specimen of A under a force whose true load ratio is 0.95 after 600 to `longest` s."""
    case, random = population_a(seed), np.random.default_rng([seed, 2])
    due = log_uniform(random, 600, longest)
    held = _held(case, 0.95 * float(case.specimen.critical_load(due)), 10 * due)
    return replace(held, block_time=2.0)


def harmless_week(seed):
    """A specimen of A under just less than 0.9 of its true rubbery limit, logged at 1 Hz."""
    case = population_a(seed)
    held = _held(case, 0.899 * case.specimen.rubbery_load, WEEK)
    return replace(held, rate=1.0, block_time=600.0)


ONE_TRAIT = {trait.__name__: partial(with_traits, [trait]) for trait in traits.TRAITS}
POPULATIONS = {
    "a": population_a,
    "a_declared": population_a_declared,
    "b": population_b,
    "c": population_c,
    "c_surveyed": population_c_surveyed,
    "d": population_d,
    "d_cold": population_d_cold,
    "d_other_batch": population_d_other_batch,
    "d_seated": population_d_seated,
} | ONE_TRAIT


def _well_kept(case):
    bearings = case.with_truth(pin_friction=case.truth.pin_friction / 5)
    return bearings.with_sensor("deflection", noise=0.002, wander=0.001)


def _held(case, force, duration):
    return case.with_procedure(
        Step("force", force / 100, Until("force", force)),
        Step("force", 0.0, Until("duration", duration)),
    )
