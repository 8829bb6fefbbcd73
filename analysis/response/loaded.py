"""One specimen in a frame, driven by force or by travel."""

import math
from collections.abc import Callable

from analysis.response.memory import Memory
from analysis.response.procedure import Control
from analysis.specimen import Specimen

FIRST_STEP = 1e-3  # s, after each change of loading


class LoadedSpecimen:
    """Force, travel and mid-span deflection as they develop. The bow may have either sign."""

    def __init__(
        self, specimen: Specimen, imperfection: float, frame_compliance: float = 0.0
    ) -> None:
        self.specimen = specimen
        self.memory = Memory([specimen])
        self.imperfection = imperfection + math.copysign(specimen.mode.eccentric_bow, imperfection)
        self.frame_compliance = frame_compliance
        self.force = self.travel = self.deflection = 0.0
        self.next_step = FIRST_STEP  # the longest that keeps the response accurate, s

    @property
    def stress(self) -> float:
        return self.specimen.mode.stress(self.force, self.deflection, self.imperfection)

    def drive(self, step: float, control: Control, setpoint: float, friction: float = 0.0) -> None:
        """Move to `setpoint` over `step` seconds.

        `friction` is the arm, in mm, of a moment in the pins that opposes any change of deflection.
        """
        stiffness, history = (float(term[0]) for term in self.memory.resistance(step))
        mode, bow = self.specimen.mode, self.imperfection
        compliance = mode.axial_compliance + self.frame_compliance

        def force_at(deflection: float) -> float:
            if control == "force":
                return max(setpoint, 0.0)
            return max((setpoint - mode.travel(0.0, deflection, bow)) / compliance, 0.0)

        def unbalanced(deflection: float) -> float:
            total = bow + deflection
            bending = force_at(deflection) - mode.membrane * (total**2 - bow**2)
            return bending * total - stiffness * deflection - history

        before = self.force, self.deflection
        push = unbalanced(self.deflection)
        grip = friction * force_at(self.deflection)
        if abs(push) > grip:
            drag = math.copysign(grip, push)
            self.deflection = _follow(
                lambda deflection: unbalanced(deflection) - drag,
                start=self.deflection,
                first_stride=(push - drag) / stiffness,
                reach=self.specimen.length / 2,
            )
        self.memory.advance(self.deflection)
        self.force = force_at(self.deflection)
        self.travel = setpoint if control == "travel" else self._travel_under_force()
        self._adapt_step(step, *before)

    def _adapt_step(self, step: float, force: float, deflection: float) -> None:
        """Aim to move force and deflection by a few parts in a thousand in each step."""
        load_scale = max(force, self.specimen.mode.springs.layered)
        bow_scale = abs(deflection) + abs(self.imperfection) + 1e-12
        change = max(
            abs(self.force - force) / load_scale / 0.003,
            abs(self.deflection - deflection) / bow_scale / 0.004,
        )
        allowed = step / change if change else math.inf
        self.next_step = max(min(allowed, 1.2 * max(step, self.next_step), 10 * step + 0.1), 1e-5)

    def _travel_under_force(self) -> float:
        own = self.specimen.mode.travel(self.force, self.deflection, self.imperfection)
        return own + self.force * self.frame_compliance


def _follow(
    unbalanced: Callable[[float], float], start: float, first_stride: float, reach: float
) -> float:
    """The first equilibrium in the direction of the push, or ±`reach` if the specimen collapses."""
    near, near_value, stride = start, unbalanced(start), first_stride
    while (far_value := unbalanced(far := start + stride)) * near_value > 0:
        if abs(far) > reach:
            return math.copysign(reach, far)
        near, near_value, stride = far, far_value, stride * 4
    # Regula falsi (Illinois): the function is almost linear over one step, so it takes few turns.
    for _ in range(50):
        if far_value == near_value or abs(far_value) <= 1e-10 * abs(near_value) + 1e-10:
            break
        root = far - far_value * (far - near) / (far_value - near_value)
        value = unbalanced(root)
        near, near_value = (far, far_value) if value * far_value < 0 else (near, near_value / 2)
        far, far_value = root, value
    return far
