"""The level and slope of a live signal, which one bad sample cannot move."""

import math

_SMOOTHING = 0.6  # s


class Trend:
    """A median of three, then Holt's linear smoothing. `time` and `value` lag one sample."""

    def __init__(self) -> None:
        self.time = self.value = self.level = math.nan
        self.slope = self.interval = 0.0
        self._recent: list[tuple[float, float]] = []

    def add(self, time: float, value: float) -> bool:
        """False while there are too few samples to judge one."""
        recent = self._recent = [*self._recent[-2:], (time, value)]
        if len(recent) < 3:
            return False
        middle_time, self.value = recent[1][0], sorted([recent[0][1], recent[1][1], value])[1]
        if math.isnan(self.level):
            self.level = self.value
        elif middle_time > self.time:
            self.interval = middle_time - self.time
            memory = math.exp(-self.interval / _SMOOTHING)
            surprise = self.value - self.at(middle_time)
            self.level = self.value - memory**2 * surprise
            self.slope += (1 - memory) ** 2 * surprise / self.interval
        self.time = middle_time
        return True

    def at(self, time: float) -> float:
        """The straight line through the recent samples. NaN before there are any."""
        return self.level + self.slope * (time - self.time)
