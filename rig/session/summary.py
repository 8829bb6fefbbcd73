"""A test and its outcome in plain words."""

import math

from analysis.response.limits import Limits
from rig.buckling_test import BucklingTest
from rig.guard.learning.status import describe_learnt
from rig.records import Closeness, Verdict


def describe_limits(limits: Limits, space: str = " ") -> str:
    """`space` stands between the words of one limit."""
    each = ([*name.split("_"), *limits.describe(name).split()] for name in vars(limits))
    return ", ".join(space.join(words) for words in each)


def describe_test(
    test: BucklingTest, between_steps: str = "; ", within_limit: str = " "
) -> list[tuple[str, str]]:
    specimen = test.specimen
    layers = "/".join(f"{layer:g}" for layer in specimen.laminate.layers)
    size = f"{specimen.length:g} × {specimen.width:g} × {layers} mm"
    if interlayer := specimen.laminate.interlayer:
        size += f", {interlayer.name} at {specimen.temperature:g} °C"
    return [
        ("Specimen", f"{specimen.name}: {size}"),
        ("Procedure", between_steps.join(map(str, test.procedure))),
        ("Limits", describe_limits(test.limits, within_limit)),
    ]


def describe_verdict(verdict: Verdict) -> list[str]:
    sentences = [_describe_stop(verdict)]
    if verdict.onset is None:
        return sentences
    sentences.append(
        f"Loading began at {verdict.onset:.1f} s, and the highest force was {verdict.p_max:.0f} N."
    )
    if crossing := verdict.crossing:
        sentences.append(
            f"The force met the predicted critical load at t_crit = {crossing.time:.1f} "
            f"± {max(crossing.uncertainty, 0.1):.1f} s after the onset, "
            f"at N_crit = {crossing.force:.0f} N. "
            f"An error of 0.1 % in force would move t_crit by {crossing.sensitivity:.1f} s."
        )
    else:
        sentences.append("The force never met the predicted critical load, so there is no t_crit.")
    if verdict.specimen_crossing:
        sentences.append(str(verdict.specimen_crossing))
    if verdict.learnt:
        sentences.append(describe_learnt(verdict.learnt))
    if verdict.closeness and verdict.stop and verdict.stop.reason == "load_ratio":
        sentences.append(_describe_closeness(verdict.closeness))
    if verdict.unloaded and verdict.stop and verdict.stop.reason != "fracture":
        sentences.append("The specimen was unloaded.")
    return sentences


def _describe_closeness(closeness: Closeness) -> str:
    low, high = closeness.interval
    ratio = f"between {low:.2f} and {high:.2f}"
    if closeness.load_ratio is not None:
        ratio = f"{closeness.load_ratio:.2f} ({low:.2f} to {high:.2f})"
    return f"The true load ratio at the stop was {ratio}. {closeness.message or ''}".strip()


def _describe_stop(verdict: Verdict) -> str:
    stop = verdict.stop
    if stop is None:
        return "The guard would not have stopped this test."
    if math.isnan(stop.force):
        return stop.message
    bow = "" if math.isnan(stop.deflection) else f" and {stop.deflection:.2f} mm of deflection"
    return f"Stopped at {stop.time:.1f} s, at {stop.force:.0f} N{bow}. {stop.message}"
