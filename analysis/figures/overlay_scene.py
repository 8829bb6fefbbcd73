"""What the panels of the overlay share."""

from dataclasses import dataclass
from functools import cached_property
from itertools import cycle

from matplotlib.axes import Axes

from analysis.arrays import FloatArray
from analysis.figures.style import BLUE, GREEN, ORANGE, PURPLE, SKY, VERMILION
from analysis.fitting.estimate import Interval
from analysis.fitting.prediction import predict_for
from analysis.fitting.readings import Readings
from analysis.fitting.record import Record
from analysis.fitting.result import Fit
from analysis.fitting.southwell import SouthwellLine
from analysis.specimen import Specimen

POINTS = 1500
FORCE, DEFLECTION = "Force $P$ (N)", "Deflection $a$ (mm)"
P_CRIT = r"$P_\mathrm{crit}$"
FITTED = VERMILION


@dataclass(frozen=True, eq=False)
class Curve:
    """The prediction for one imperfection. Deflections are positive, from the unloaded shape."""

    label: str
    colour: str
    time: FloatArray  # on the log's clock
    force: FloatArray
    with_memory: FloatArray
    quasi_elastic: FloatArray


@dataclass(frozen=True, eq=False)
class Scene:
    record: Record
    specimen: Specimen | None  # as the test file has it
    fit: Fit | None
    stop_time: float | None
    curves: list[Curve]

    @cached_property
    def measured(self) -> Readings:
        return self.record.bowing(POINTS)

    @property
    def southwell(self) -> SouthwellLine | None:
        return self.fit.southwell if self.fit and "southwell" in self.fit.methods else None

    @property
    def onset(self) -> float:
        return (self.record.landmarks.onset or 0.0) if self.record.timed else 0.0

    @property
    def deflection_view(self) -> Interval:
        """The measurement sets the scale: a prediction may run away."""
        deflection = self.measured.deflection
        top = max(float(deflection.max()), 1e-3)
        return min(float(deflection.min()), 0.0) - 0.04 * top, 1.25 * top


def figure_title(name: str, simulated: object) -> str:
    return f"{name} (simulated data)".strip() if simulated else name


def tried_curves(
    record: Record, specimen: Specimen | None, tried: list[float], fit: Fit | None
) -> list[Curve]:
    if specimen is None or (not record.timed and specimen.laminate.material.moduli):
        return []
    fitted = fit.imperfection if fit else None
    sizes = [size for size in tried if size != fitted]
    labels = [f"e = {size:.3g} mm" for size in sizes]
    colours = [c for c, _ in zip(cycle((BLUE, GREEN, ORANGE, PURPLE, SKY)), sizes)]
    if fit and fitted is not None:
        sizes.append(fitted - (fit.memory.friction if fit.memory else 0.0))  # what acts in loading
        labels.append(f"e = {fitted:.3g} mm, fitted")
        colours.append(FITTED)
    found = predict_for(record, (fit.specimen if fit else None) or specimen, sizes)
    zero, side = record.laser_zero_and_side
    pairs = side * (found.with_memory - zero), side * (found.quasi_elastic - zero)
    return [
        Curve(label, colour, found.time, found.force, with_memory, quasi_elastic)
        for label, colour, with_memory, quasi_elastic in zip(labels, colours, *pairs, strict=True)
    ]


def mark_range(axes: Axes, start: float, end: float) -> None:
    """A bar along the horizontal axis, which hides no data."""
    axes.axvspan(start, end, 0, 0.022, color=FITTED, alpha=0.35, lw=0, label="fitted range")
