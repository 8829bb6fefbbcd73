"""A test against its prediction, as in López-Aenlle's Figures 5 to 11."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from analysis.arrays import FloatArray
from analysis.figures import style
from analysis.figures.style import BLUE, GREY, INK, VERMILION, finish_axes, new_figure
from analysis.fitting.prediction import Prediction, predict_for
from analysis.fitting.record import Record, read_record
from analysis.fitting.result import Fit
from analysis.fitting.southwell import SouthwellLine
from analysis.specimen import Specimen

if TYPE_CHECKING:
    import pandas as pd

_POINTS = 1500
_TIME, _FORCE, _DEFLECTION = "Time from the onset of load (s)", "Force P (N)", "Deflection a (mm)"
_TRIED_COLOURS = (BLUE, style.GREEN, style.ORANGE, style.PURPLE, style.SKY)
_RANGE_COLOUR = "#FBE9DC"


def plot_overlay(
    log: "pd.DataFrame",
    specimen: Specimen | None,
    imperfections: Sequence[float | None] = (0.1, 0.2),
    *,
    fit: Fit | None = None,
    stop_time: float | None = None,
    name: str | None = None,
) -> Figure:
    """Force and P_crit(t), deflection and its prediction for each of `imperfections` (mm), and
    force against deflection: as many of these as the log's columns allow.

    A `fit` adds its imperfection, its range and Southwell's line, and the predictions are then for
    the specimen as fitted. `stop_time` is on the log's clock. `name` replaces the specimen's.
    """
    record = fit.record if fit else read_record(log, specimen)
    tried = [e for e in imperfections if e is not None]
    overlay = _Overlay(record, specimen, fit, stop_time, *_curves(record, specimen, tried, fit))
    panels = overlay.panels()
    title = figure_title(name or (specimen.name if specimen else ""), log.attrs.get("simulated"))
    rows, columns = (2, 2) if len(panels) == 4 else (1, len(panels))
    figure = new_figure(max(4.9 * columns, 6.5), 3.5 * rows + 0.4, title)
    for index, draw in enumerate(panels):
        axes = figure.add_subplot(rows, columns, index + 1)
        axes.set_title(f"({'abcd'[index]})" if len(panels) > 1 else "", loc="left", fontsize=10)
        draw(axes)
    return figure


def figure_title(name: str, simulated: object) -> str:
    return f"{name} (simulated data)".strip() if simulated else name


@dataclass(frozen=True)
class _Curve:
    label: str
    colour: str


def _curves(
    record: Record, specimen: Specimen | None, tried: list[float], fit: Fit | None
) -> tuple[list[_Curve], Prediction | None]:
    if specimen is None or (not record.timed and specimen.laminate.material.moduli):
        return [], None
    fitted = fit.imperfection if fit else None
    sizes = [e for e in tried if e != fitted]
    curves = [_Curve(f"e = {e:.3g} mm", c) for e, c in zip(sizes, cycle(_TRIED_COLOURS))]
    if fitted is not None:
        sizes.append(fitted)
        curves.append(_Curve(f"e = {fitted:.3g} mm, fitted", VERMILION))
    return curves, predict_for(record, (fit and fit.specimen) or specimen, sizes)


@dataclass(frozen=True, eq=False)
class _Overlay:
    record: Record
    specimen: Specimen | None
    fit: Fit | None
    stop_time: float | None
    curves: list[_Curve]
    prediction: Prediction | None

    def panels(self) -> list[Callable[[Axes], None]]:
        timed, bowed = self.record.timed, len(self.record.sound) > 1
        possible = (
            (self._force_in_time, timed or not bowed),
            (self._deflection_in_time, timed and bowed),
            (self._force_against_deflection, bowed),
            (self._southwell, self._line is not None),
        )
        return [draw for draw, wanted in possible if wanted]

    @property
    def _line(self) -> SouthwellLine | None:
        return self.fit.southwell if self.fit and "southwell" in self.fit.methods else None

    @property
    def _onset(self) -> float:
        return (self.record.landmarks.onset or 0.0) if self.record.timed else 0.0

    def _bowing(self, laser: FloatArray) -> FloatArray:
        zero, side = self.record.laser_zero_and_side
        return side * (laser - zero)

    def _force_in_time(self, axes: Axes) -> None:
        shown, marks = self.record.rows.in_blocks(_POINTS), self.record.landmarks
        axes.plot(shown.time - self._onset, shown.force, color=INK, lw=1.3, label="P(t), measured")
        top = marks.p_max
        if self.specimen and self.record.timed:
            top = max(top, self._critical_load(axes, self.specimen))
        axes.plot(
            marks.p_max_time - self._onset, marks.p_max, "^", color=INK, ms=5,
            label=f"$P_\\mathrm{{max}}$ = {marks.p_max:.0f} N",
        )  # fmt: skip
        if crossing := marks.crossing:
            axes.plot(
                crossing.time, crossing.force, "o", color=BLUE, mfc="white", mew=1.5, zorder=5,
                label=f"$t_\\mathrm{{crit}}$ = {crossing.time:.0f} s, "
                f"$N_\\mathrm{{crit}}$ = {crossing.force:.0f} N",
            )  # fmt: skip
        axes.set_ylim(0, 1.08 * top)
        self._mark_times(axes, labelled=not len(self.record.sound))
        finish_axes(axes, _TIME if self.record.timed else "Row", _FORCE)

    def _critical_load(self, axes: Axes, specimen: Specimen) -> float:
        """Draws P_crit(t) and its limits, and returns the highest load that should be in view."""
        rows = self.record.rows
        time = np.ptp([self._onset, rows.time[-1]]) * np.linspace(0, 1, 400) ** 3
        age = np.maximum(
            time + np.interp(time + self._onset, rows.time, rows.age - rows.time + self._onset), 0
        )
        label = "$P_\\mathrm{crit}(t)$"
        axes.plot(time, specimen.critical_load(age), color=BLUE, label=f"{label}, predicted")
        if self.fit and self.fit.critical_load and self.fit.specimen not in (None, specimen):
            assert self.fit.specimen is not None
            fitted = self.fit.specimen.critical_load(age)
            axes.plot(time, fitted, "--", color=VERMILION, lw=1.2, label=f"{label}, fitted")
        for words, load in _limits(specimen):
            axes.axhline(load, color=GREY, lw=0.7, ls=(0, (6, 3)), zorder=1)
            axes.annotate(
                words, (1, load), (0, 2), axes.get_yaxis_transform(), "offset points",
                ha="right", va="bottom", fontsize=7, color=GREY,
            )  # fmt: skip
        return specimen.monolithic_load

    def _deflection_in_time(self, axes: Axes) -> None:
        shown = self.record.sound.in_blocks(_POINTS)
        measured = self._bowing(shown.deflection)
        axes.plot(shown.time - self._onset, measured, color=INK, lw=2.2, label="measured")
        if prediction := self.prediction:
            time = prediction.time - self._onset
            for curve, laser in zip(self.curves, prediction.with_memory, strict=True):
                axes.plot(time, self._bowing(laser), color=curve.colour, lw=1.1, label=curve.label)
            self._quasi_elastic(axes, prediction)
        axes.set_ylim(*_view(measured))
        self._mark_times(axes, labelled=True)
        finish_axes(axes, _TIME, _DEFLECTION)

    def _quasi_elastic(self, axes: Axes, prediction: Prediction) -> None:
        """Without creep it is the same curve, and it does not hold for a panel."""
        specimen = self.specimen
        if specimen and specimen.laminate.material.moduli and not specimen.mode.membrane:
            for curve, laser in zip(self.curves, prediction.quasi_elastic, strict=True):
                time = prediction.time - self._onset
                axes.plot(time, self._bowing(laser), ":", color=curve.colour, lw=1.1)
            if self.curves:
                axes.plot([], [], ":", color=GREY, lw=1.1, label="the same, quasi-elastic")

    def _force_against_deflection(self, axes: Axes) -> None:
        shown = self.record.sound.in_blocks(_POINTS)
        measured = self._bowing(shown.deflection)
        axes.plot(measured, shown.force, color=INK, lw=2.2, label="measured")
        if prediction := self.prediction:
            for curve, laser in zip(self.curves, prediction.with_memory, strict=True):
                axes.plot(
                    self._bowing(laser),
                    prediction.force,
                    color=curve.colour,
                    lw=1.1,
                    label=curve.label,
                )
        elif self.fit and self.fit.estimate and (line := self._line):
            used = line.deflection[line.used]
            axes.axvspan(
                used.min(), used.max(), color=_RANGE_COLOUR, zorder=0, label="fitted range"
            )
            a = np.linspace(0, used.max(), 300)[1:]
            force = a / np.maximum(line.slope * a + line.intercept, line.slope * a)
            axes.plot(a, force, color=VERMILION, lw=1.1, label="Southwell's fit")
        if self.fit and (load := self.fit.critical_load):
            label = f"$P_\\mathrm{{crit}}$ = {load:.0f} N, fitted"
            axes.axhline(load, color=VERMILION, ls="--", lw=1, label=label)
        axes.set_xlim(*_view(measured))
        axes.set_ylim(bottom=0)
        finish_axes(axes, _DEFLECTION, _FORCE)

    def _southwell(self, axes: Axes) -> None:
        assert self._line is not None
        line = self._line
        loaded = (line.force > 0.1 * line.force.max()) & (line.deflection > 0)
        for rows, face, label in (
            (line.used, INK, "fitted range"),
            (loaded & ~line.used, "white", "left out"),
        ):
            if rows.any():
                a = line.deflection[rows]
                edge = INK if face == INK else GREY
                axes.plot(
                    a, 1000 * a / line.force[rows], "o", ms=3, mfc=face, mec=edge, label=label
                )
        a = np.array([0.0, line.deflection.max()])
        found = line.estimate
        axes.plot(
            a, 1000 * (line.slope * a + line.intercept), color=VERMILION, lw=1.1,
            label=f"Southwell: $P_\\mathrm{{crit}}$ = {found.critical_load:.0f} N, "
            f"e = {found.imperfection:.2g} mm",
        )  # fmt: skip
        axes.set_xlim(left=0)
        axes.set_ylim(bottom=0)
        finish_axes(axes, _DEFLECTION, "a / P (mm/kN)")

    def _mark_times(self, axes: Axes, labelled: bool) -> None:
        if self.fit and (span := self.fit.time_range):
            label = "fitted range" if labelled else None
            axes.axvspan(
                *np.subtract(span, self._onset), color=_RANGE_COLOUR, zorder=0, label=label
            )
        if self.stop_time is not None:
            label = "stop" if labelled else None
            axes.axvline(self.stop_time - self._onset, color=INK, lw=0.8, ls="-.", label=label)
        first, last = self.record.rows.time[[0, -1]] - self._onset
        axes.set_xlim(max(first, -0.05 * last), last)  # a long idle start would squeeze the test


def _limits(specimen: Specimen) -> list[tuple[str, float]]:
    """Limits that lie too near each other to be told apart share a line."""
    if not specimen.laminate.gaps:
        return []
    limits = [("layered", specimen.layered_load), ("monolithic", specimen.monolithic_load)]
    if specimen.laminate.material.moduli:
        limits[1:1] = [("rubbery", specimen.rubbery_load), ("glassy", specimen.glassy_load)]
    merged: list[tuple[str, float]] = []
    for name, load in limits:
        words = f"{name} {load:.0f} N"
        if merged and load - merged[-1][1] < 0.05 * specimen.monolithic_load:
            words = f"{merged.pop()[0]}, {words}"
        merged.append((words, load))
    return merged


def _view(measured: FloatArray) -> tuple[float, float]:
    """The measurement sets the scale: a prediction may run away."""
    top = max(float(measured.max()), 1e-3)
    return min(float(measured.min()), 0.0) - 0.02 * top, 1.25 * top
