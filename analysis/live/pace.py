"""When there is enough news for another estimate."""

import math

from analysis.landmarks.onset import reference_load
from analysis.live.blocks import SUDDEN, Block
from analysis.specimen import Specimen

_FIRST_LOAD, _MORE_LOAD = 0.1, 0.04  # of the reference load
_MORE_DEFLECTION, _MORE_AGE = 1.15, 1.1
_SMALL_BOW = 1 / 20_000  # of the length
_LONGEST_WAIT, _MOST_BLOCKS = 3000.0, 80  # s, and a count
_FOLLOW_UP = 4  # blocks after a sudden change, which is enough to tell it from a glitch


class Pace:
    """Only a new highest force or deflection is news, so cycles and long holds cost little."""

    def __init__(self, specimen: Specimen) -> None:
        self._reference = reference_load(specimen)
        self._next_force = _FIRST_LOAD * self._reference
        self._next_deflection = _SMALL_BOW * specimen.length
        self._next_age = self._next_time = math.inf
        self._blocks_left = _MOST_BLOCKS
        self._last_duration = 0.0

    def is_due(self, block: Block, age: float) -> bool:
        if self._last_duration > SUDDEN * block.duration:
            self._blocks_left = min(self._blocks_left, _FOLLOW_UP)
        self._last_duration = block.duration
        self._blocks_left -= 1
        due = (
            block.force > self._next_force
            or (age > 0 and abs(block.deflection) > self._next_deflection)
            or age > self._next_age
            or block.time > self._next_time
            or not self._blocks_left
        )
        if due:
            self._expect_more_than(block, age)
        return due

    def _expect_more_than(self, block: Block, age: float) -> None:
        more_load = _MORE_LOAD * max(self._reference, block.force)
        self._next_force = max(self._next_force, block.force + more_load)
        self._next_deflection = max(self._next_deflection, _MORE_DEFLECTION * abs(block.deflection))
        self._next_age = _MORE_AGE * age + 2.0 if age else math.inf
        self._next_time = block.time + _LONGEST_WAIT
        self._blocks_left = self._blocks_left or _MOST_BLOCKS
