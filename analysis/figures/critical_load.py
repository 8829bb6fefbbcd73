"""P_crit(t) between its limits, as a prediction before any test."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from analysis.arrays import FloatArray
from analysis.figures.style import BLUE, GREEN, GREY, INK, VERMILION, finish_axes, new_figure
from analysis.finite_elements.column import MeshResult
from analysis.materials.interlayer import spoken_duration
from analysis.specimen import Specimen


def plot_critical_load(
    specimen: Specimen,
    time: float,
    load: float | None = None,
    finite_elements: Specimen | None = None,
    meshes: Sequence[MeshResult] = (),
) -> Figure:
    """The values at `time` and under `load` are those of `finite_elements`, if it is given."""
    figure = new_figure(10.0 if meshes else 7.0, 4.4, specimen.name)
    grid = figure.add_gridspec(1, 2 if meshes else 1, width_ratios=(7, 3) if meshes else None)
    axes = figure.add_subplot(grid[0])
    chosen = finite_elements or specimen
    buckles = None if load is None else chosen.critical_time(load)
    times = _times([time, buckles or 0.0])
    label = f"Closed form, {specimen.temperature:g} °C"
    axes.semilogx(times, specimen.critical_load(times), color=BLUE, label=label)
    if finite_elements:
        some = times[::20]
        loads = finite_elements.critical_load(some)
        axes.plot(some, loads, "s", color=GREEN, markersize=4, label="Finite elements")
    if time > 0:
        critical = float(chosen.critical_load(time))
        label = f"{critical:.0f} N after {spoken_duration(time)}"
        axes.plot(time, critical, "o", color=INK, label=label)
    if load is not None:
        axes.axhline(load, color=VERMILION, linewidth=1, label=f"Constant {load:.10g} N")
    if load and buckles:
        label = f"Buckles after {spoken_duration(buckles)}"
        axes.plot(buckles, load, "X", color=VERMILION, markersize=9, label=label)
    _mark_limits(axes, chosen)
    axes.set_xlim(times[0], times[-1])
    axes.set_ylim(0, 1.1 * max(chosen.monolithic_load, load or 0.0))
    finish_axes(axes, "Time under load (s)", "Critical load (N)")
    if meshes:
        _plot_convergence(figure.add_subplot(grid[1]), meshes)
    return figure


def _times(shown: Sequence[float]) -> FloatArray:
    decades = np.log10([time for time in shown if time > 0] + [0.1, 1e7])
    return np.logspace(np.floor(decades.min()) - 1, np.ceil(decades.max()) + 1, 301)


def _mark_limits(axes: Axes, specimen: Specimen) -> None:
    if not specimen.laminate.gaps:
        return
    # Each pair may nearly coincide, so one label stands above its line and the other below.
    limits = [("monolithic", specimen.monolithic_load, 1), ("layered", specimen.layered_load, -1)]
    if specimen.laminate.material.moduli:
        limits += [("glassy", specimen.glassy_load, -1), ("rubbery", specimen.rubbery_load, 1)]
    for name, load, side in limits:
        axes.axhline(load, color=GREY, linewidth=0.8, linestyle="--")
        axes.annotate(
            f"{name} {load:.0f} N",
            (0.99 if name in ("monolithic", "glassy") else 0.01, load),
            (0, 2 * side),
            xycoords=("axes fraction", "data"),
            textcoords="offset points",
            ha="right" if name in ("monolithic", "glassy") else "left",
            va="bottom" if side > 0 else "top",
            fontsize=8,
            color=GREY,
        )


def _plot_convergence(axes: Axes, meshes: Sequence[MeshResult]) -> None:
    excess = [100 * (mesh.critical_load / meshes[-1].critical_load - 1) for mesh in meshes]
    axes.plot([str(mesh.elements) for mesh in meshes], excess, "s-", color=GREEN)
    finish_axes(axes, "Elements", "Load above that of the finest mesh (%)")
