"""The force-driven model, run through the blocks at one point of the unknowns and beside it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.arrays import FloatArray
from analysis.fitting.force_driven import ForceDriven
from analysis.live import unknowns as unknown
from analysis.live.blocks import SUDDEN, Block
from analysis.response.memory import Memory
from analysis.specimen import Specimen

FIRST_BLOCKS = 6  # which tell what came before the log
_LONG_AGO = 300.0  # s
_NUDGE = 1e-6
_PARTS = 3  # steps to a block. One errs by 0.2 %, enough to move a creep forecast by a tenth


@dataclass(frozen=True, eq=False)
class Tangent:
    """Quantities as linear functions of the unknowns, near `origin`."""

    origin: FloatArray
    values: FloatArray
    slopes: FloatArray  # [quantity, unknown]

    def at(self, unknowns: FloatArray) -> FloatArray:
        return self.values + (unknowns - self.origin) @ self.slopes.T


@dataclass(frozen=True, eq=False)
class Moment:
    """The specimen's whole past at one block, which spares going through that past again."""

    base: Specimen  # to which the unknowns refer
    block: Block
    state: Tangent  # the interlayer's slip and moments, and the deflection

    def restore(self, memory: Memory, unknowns: FloatArray) -> FloatArray:
        """Put the past into `memory`, for `unknowns` [variant, unknown]. Gives the deflections."""
        state, branches = self.state.at(unknowns), memory.slip.shape[1]
        memory.slip = state[:, :branches]
        memory.moments = state[:, branches:-1].reshape(memory.moments.shape)
        return state[:, -1]


class Trial:
    def __init__(
        self, specimen: Specimen, point: FloatArray, free: int, start: Moment | None
    ) -> None:
        """The first `free` unknowns are varied."""
        self.point, self._base = point, specimen
        beside = point + _NUDGE * np.eye(free + 1, unknown.COUNT, k=-1)
        self.specimen = unknown.variant_of(specimen, point)
        others = [unknown.variant_of(specimen, unknowns) for unknowns in beside[2:]]
        self._variants = [self.specimen, self.specimen, *others]  # the bow is no part of a specimen
        self._model = ForceDriven(self._variants, beside[:, unknown.BOW])
        self._deflections: list[FloatArray] = []
        self._last = start.block if start else None
        if start:
            start.restore(self._model.memory, beside)

    @property
    def stands(self) -> bool:
        """False if the force has collapsed this specimen."""
        return bool(np.isfinite(self._model.deflection).all())

    def extend(self, blocks: Sequence[Block]) -> "Trial":
        for block in blocks:
            self._step_to(block, self._last or _before_the_log(blocks))
            self._deflections.append(self._model.deflection)
            self._last = block
        return self

    def unknowns(self) -> Tangent:
        return Tangent(self.point, self.point, np.eye(unknown.COUNT))

    def deflections(self) -> Tangent:
        """At mid-span, in each block."""
        return self._tangent(np.array(self._deflections).T)

    def log_critical_loads(self, ages: FloatArray) -> Tangent:
        return self._tangent(np.log([variant.critical_load(ages) for variant in self._variants]))

    def moment(self) -> Moment:
        assert self._last is not None
        memory = self._model.memory
        moments = memory.moments.reshape(len(self._variants), -1)
        state = np.column_stack([memory.slip, moments, self._model.deflection])
        return Moment(self._base, self._last, self._tangent(state))

    def _step_to(self, block: Block, last: Block) -> None:
        seconds = max(block.clock - last.clock, 1e-6)
        if last.duration > SUDDEN * block.duration:  # the force changed only at its end
            steady = seconds * last.duration / (last.duration + block.duration)
            self._model.step(steady, last.force)
            seconds -= steady
        rise = (block.force - last.force) / _PARTS
        for part in range(1, _PARTS + 1):
            self._model.step(seconds / _PARTS, last.force + part * rise)

    def _tangent(self, of_variants: FloatArray) -> Tangent:
        slopes = np.zeros((of_variants.shape[1], unknown.COUNT))
        slopes[:, : len(of_variants) - 1] = (of_variants[1:] - of_variants[0]).T / _NUDGE
        return Tangent(self.point, of_variants[0], slopes)


def _before_the_log(blocks: Sequence[Block]) -> Block:
    """When there was no force. One that is there from the first row came on at the rate that it
    goes on with, and one that stands still came on slowly."""
    first, later = blocks[0], blocks[:FIRST_BLOCKS][-1]
    rise, seconds = later.force - first.force, _LONG_AGO
    if rise > 0 and first.force > 0:
        seconds = min(first.force / rise * (later.clock - first.clock), _LONG_AGO)
    return first._replace(clock=first.clock - seconds, force=0.0)
