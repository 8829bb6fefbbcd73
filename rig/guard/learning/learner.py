"""The guard's view of whatever learns the specimen."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from rig.config.test_file import BucklingTest
from rig.guard.records import Event
from rig.guard.settings import GuardSettings


class Observation(NamedTuple):
    """One row, with single spikes removed. NaN for a missing channel."""

    time: float
    clock: float  # like `time`, but in seconds at the specimen's own temperature
    age: float | None  # `clock` since the onset of load; None before it. May be revised early on
    force: float
    travel: float
    deflection: float  # as the laser reads it


class Learner(Protocol):
    imperfection: float  # its size as known so far, for the ply stress

    def observe(self, observation: Observation) -> list[Event]:
        """Take one row. On a live rig it must return at once."""

    def safe_critical_load(self, age: float) -> float:
        """This specimen's critical load at `age`, on the safe side of its uncertainty."""

    def outlook(self) -> Mapping[str, Any]:
        """The latest estimate and forecast, for display, in JSON's types."""

    def close(self) -> None: ...


class Nominal:
    """Believes the test file."""

    imperfection = 0.0

    def __init__(self, test: BucklingTest) -> None:
        self._specimen = test.specimen

    def observe(self, observation: Observation) -> list[Event]:
        return []

    def safe_critical_load(self, age: float) -> float:
        return float(self._specimen.critical_load(age))

    def outlook(self) -> Mapping[str, Any]:
        return {}

    def close(self) -> None:
        pass


def learner_in_step(test: BucklingTest, settings: GuardSettings) -> Learner:
    """For simulated time and foreign logs, where the samples wait for it."""
    return Nominal(test)


def learner_in_background(test: BucklingTest, settings: GuardSettings) -> Learner:
    """For a live rig. It is made before the machine starts."""
    return Nominal(test)


def learner_from_record(
    test: BucklingTest, settings: GuardSettings, events: Sequence[Event]
) -> Learner:
    """For the replay of a run: it takes up each recorded estimate at the row where the run did."""
    return Nominal(test)
