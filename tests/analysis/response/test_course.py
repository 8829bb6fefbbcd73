"""The published course of the paper's specimen is among the checks of `glassrig validate`."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from analysis.laminate import Laminate
from analysis.materials.interlayer import Interlayer
from analysis.response.course import predict_course
from analysis.response.limits import Limits
from analysis.response.procedure import Step, Until
from tests.specimens import SLOW_RAMP, paper_column

ELASTIC = paper_column(laminate=Laminate((2.9, 0.38, 2.9), 72_000.0, Interlayer.constant(1.0)))


def held_at(force):
    return [Step("force", 100.0, Until("force", force)), Step("force", 0.0)]


def test_a_ramp_in_a_soft_frame_follows_the_differential_equations():
    moduli, times, bow, frame = np.array([5.0, 0.5]), np.array([2.0, 200.0]), 0.15, 1 / 50_000
    layered, couple, shear = 589.4933, 2262.3086, 100 * 3.28**2 / 0.38
    interlayer = Interlayer("two terms", 0.2, tuple(moduli), tuple(times))
    column = paper_column(laminate=Laminate((2.9, 0.38, 2.9), 72_000.0, interlayer))

    def state(time, dashpots):
        sliding, crept = shear * (0.2 + moduli.sum()), shear * moduli @ dashpots
        stiffness = layered + couple * sliding / (couple + sliding)
        total = np.polynomial.Polynomial([bow, 1])
        bowing = np.pi**2 / 2800 * (total**2 - bow**2)
        force = (time * 0.01 / 60 - bowing) / (700 / (72_000 * 580) + frame)
        moment = stiffness * (total - bow) - couple * crept / (couple + sliding)
        deflection = (force * total - moment).roots().real.max()
        return force(deflection), deflection, (couple * deflection + crept) / (couple + sliding)

    def creep(time, dashpots):
        return (state(time, dashpots)[2] - dashpots) / times

    at = [200, 400, 800]
    solved = solve_ivp(creep, (0, 800), [0, 0], "LSODA", at, rtol=1e-6, atol=1e-9)
    forces, deflections, _ = np.transpose([state(*row) for row in zip(at, solved.y.T, strict=True)])
    course = predict_course(column, SLOW_RAMP, Limits(), bow, frame, horizon=800)
    assert np.interp(at, course.time, course.force) == pytest.approx(forces, rel=3e-4)
    assert np.interp(at, course.time, course.deflection) == pytest.approx(deflections, rel=3e-4)


def test_without_memory_the_course_is_eq_34_and_never_crosses():
    course = predict_course(ELASTIC, SLOW_RAMP, Limits(deflection=7), 0.1)
    expected = 0.1 * course.force / (ELASTIC.glassy_load - course.force)
    assert course.deflection == pytest.approx(expected, rel=1e-6)
    assert course.crossing is None


def test_the_column_bows_to_the_side_of_its_imperfection():
    column = paper_column(eccentricity=0.1)
    one, other = (predict_course(column, SLOW_RAMP, Limits(deflection=1), e) for e in (0.1, -0.1))
    assert other.deflection == pytest.approx(-one.deflection)
    assert other.stress == pytest.approx(one.stress)


def test_a_held_force_settles_below_the_rubbery_limit_and_buckles_above_it():
    settled = predict_course(paper_column(), held_at(800), Limits(), 0.1)
    assert settled.ended_by == "horizon"
    assert settled.deflection[-1] == pytest.approx(0.1 * 800 / (1022.9 - 800), rel=1e-3)
    assert predict_course(paper_column(), held_at(1100), Limits(), 0.1).ended_by == "collapse"


def test_warmth_only_speeds_the_clock():
    warm = replace(paper_column(), temperature=30.0)
    speed = 10 ** (12.6 * (10 / 84.46 - 4 / 78.46))
    slow = predict_course(paper_column(), SLOW_RAMP, Limits(deflection=2), 0.1)
    fast = predict_course(warm, [Step("travel", speed * 0.01 / 60)], Limits(deflection=2), 0.1)
    assert fast.crossing == pytest.approx((slow.crossing[0] / speed, slow.crossing[1]), rel=1e-3)


@pytest.mark.parametrize(
    ("name", "limit"), [("deflection", 1.0), ("stress", 3.0), ("force", 900.0), ("travel", 0.02)]
)
def test_it_ends_just_past_the_first_limit(name, limit):
    course = predict_course(paper_column(), SLOW_RAMP, Limits(**{name: limit}), 0.1)
    assert course.ended_by == name
    assert getattr(course, name)[-2] < limit <= getattr(course, name)[-1] < 1.02 * limit
