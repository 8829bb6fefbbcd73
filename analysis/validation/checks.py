"""The form in which a subject states its evidence."""

from dataclasses import dataclass
from enum import Enum


class Evidence(Enum):
    """Where an expected value comes from, and so what agreement with it shows."""

    MEASURED = "measured"  # on a real specimen
    PUBLISHED = "published"  # computed by a paper's authors, and printed there
    INDEPENDENT = "independent"  # another program, another method, or an exact solution
    REGRESSION = (
        "regression"  # the same formula, or data tuned to it: shows only that nothing moved
    )


@dataclass(frozen=True)
class Check:
    """One value. None stands for a value that must not exist, such as a t_crit."""

    name: str
    source: str
    evidence: Evidence
    expected: float | None
    computed: float | None
    tolerance: float  # a fraction of `expected`
    unit: str = ""
    open_difference: str = ""  # why it is known not to agree; it is then listed, and cannot fail

    @property
    def difference(self) -> float | None:
        """As a fraction of `expected`."""
        if not self.expected or self.computed is None:
            return None
        return self.computed / self.expected - 1

    @property
    def agrees(self) -> bool:
        if self.difference is None:
            return self.computed == self.expected
        return abs(self.difference) <= self.tolerance

    @property
    def status(self) -> str:
        if self.agrees:
            return "pass"
        return "open" if self.open_difference else "FAIL"


@dataclass(frozen=True)
class Departure:
    """A place where glassrig does not follow a printed equation."""

    source: str  # the paper and the equation
    fault: str
    instead: str


@dataclass(frozen=True)
class Subject:
    title: str
    checks: tuple[Check, ...]
    departures: tuple[Departure, ...] = ()
    note: str = ""  # what the reader must know to weigh these checks
