"""A plate's critical load over time, and its path after buckling."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from analysis.figures.style import BLUE, GREY, INK, SKY, VERMILION, finish_axes, new_figure
from analysis.materials.interlayer import spoken_duration
from analysis.plate.case import FIRST_TIME, LAST_TIME, PlateCase
from analysis.plate.plate import RIGID

_TEMPERATURE_STEP = 10.0  # °C


def plot_plate(case: PlateCase, time: float) -> Figure:
    has_path = case.kind == "uniaxial"
    figure = new_figure(11 if has_path else 7, 4.4, f"{case.name}: {case.kind} load")
    axes = figure.subplots(1, 1 + has_path, squeeze=False)[0]
    _draw_critical_load(axes[0], case, time)
    if has_path:
        _draw_path(axes[1], case, time)
    return figure


def _draw_critical_load(axes: Axes, case: PlateCase, time: float) -> None:
    times = np.geomspace(FIRST_TIME, LAST_TIME, 70)
    material = case.plate.laminate.material
    coldest, warmest = material.valid_temperatures
    for step, colour in ((-_TEMPERATURE_STEP, SKY), (0.0, INK), (_TEMPERATURE_STEP, VERMILION)):
        other = replace(case, temperature=case.temperature + step)
        if step == 0 or (material.shift and coldest <= other.temperature <= warmest):
            label = f"{other.temperature:g} °C" if material.moduli else "$N_{crit}$"
            loads = other.critical_load(times)
            axes.semilogx(times, loads, color=colour, linewidth=1 if step else 2, label=label)
    if material.moduli and FIRST_TIME <= time <= LAST_TIME:
        axes.plot(time, case.critical_load(time), "o", color=INK, label=spoken_duration(time))
    monolithic, layered = case.loading.critical_load((RIGID, 0.0))
    if case.plate.laminate.gaps:
        axes.axhline(monolithic, color=GREY, linestyle="--", linewidth=1, label="monolithic limit")
        axes.axhline(layered, color=GREY, linestyle=":", linewidth=1, label="layered limit")
    _mark_half_waves(axes, case)
    axes.set(xlim=(FIRST_TIME, LAST_TIME), ylim=(0, 1.08 * monolithic))
    finish_axes(axes, "Time under load (s)", "Critical load (N/mm)")


def _mark_half_waves(axes: Axes, case: PlateCase) -> None:
    spans = [(FIRST_TIME, case.half_waves(FIRST_TIME)), *case.half_wave_changes()]
    ends = [start for start, _ in spans[1:]] + [LAST_TIME]
    for index, ((start, (along, across)), end) in enumerate(zip(spans, ends, strict=True)):
        if index % 2:
            axes.axvspan(start, end, color=GREY, alpha=0.1, linewidth=0)
        axes.annotate(
            f"{along} × {across}",
            (np.sqrt(start * end), 0.02),
            xycoords=("data", "axes fraction"),
            ha="center",
            va="bottom",
            rotation=90 if len(spans) > 3 else 0,
            fontsize=8,
        )
    axes.set_title(
        f"At the foot: half-waves along × across, at {case.temperature:g} °C", fontsize=9
    )


def _draw_path(axes: Axes, case: PlateCase, time: float) -> None:
    path = case.path(time, steps=200)
    loads = [0.0, *(point.load for point in path)]
    deflections = [0.0, *(point.deflection for point in path)]
    axes.plot(deflections, loads, color=BLUE, linewidth=2, label="the laminate")
    if path[0].equivalent_deflection is not None:
        others = [0.0, *(point.equivalent_deflection or 0.0 for point in path)]
        axes.plot(others, loads, "--", color=BLUE, linewidth=1, label="equivalent thickness")
    critical = float(case.critical_load(time))
    axes.axhline(critical, color=GREY, linewidth=1, label="$N_{crit}$")
    if (breaking := case.breaking_load(time)) is not None:
        label = f"stress reaches {case.strength:g} MPa"
        axes.plot(
            np.interp(breaking, loads, deflections), breaking, "X", color=VERMILION, label=label
        )
    axes.set_title(
        f"At {spoken_duration(time)}, from a bow of {case.imperfection:.3g} mm", fontsize=9
    )
    axes.set_xlim(left=0)
    axes.set_ylim(bottom=0)
    finish_axes(axes, "Deflection of a crest (mm)", "Load (N/mm)")
