"""The overlay's panels over deflection: the load path, and Southwell's plot."""

import numpy as np
from matplotlib.axes import Axes

from analysis.figures.overlay_scene import DEFLECTION, FITTED, FORCE, P_CRIT, Scene, mark_range
from analysis.figures.style import GREY, INK, finish_axes


def draw_load_path(axes: Axes, scene: Scene) -> None:
    axes.plot(scene.measured.deflection, scene.measured.force, color=INK, lw=2.4, label="measured")
    for curve in scene.curves:
        axes.plot(curve.with_memory, curve.force, color=curve.colour, lw=1.1, label=curve.label)
    if not scene.curves and (line := scene.southwell):
        used = line.deflection[line.used]
        a = np.linspace(0, used.max(), 300)[1:]
        force = a / (line.slope * a + max(line.intercept, 0.0))
        axes.plot(a, force, color=FITTED, lw=1.1, label="Southwell's fit")
        mark_range(axes, used.min(), used.max())
    if scene.fit and (load := scene.fit.critical_load):
        axes.axhline(load, color=FITTED, ls="--", lw=1, label=f"{P_CRIT} = {load:.0f} N, fitted")
    axes.set_xlim(*scene.deflection_view)
    axes.set_ylim(bottom=0)
    finish_axes(axes, DEFLECTION, FORCE)


def draw_southwell(axes: Axes, scene: Scene) -> None:
    line = scene.southwell
    assert line is not None
    loaded = (line.force > 0.1 * line.force.max()) & (line.deflection > 0)
    for rows, face, edge, label in (
        (loaded & ~line.used, "white", GREY, "left out"),
        (line.used, INK, INK, "fitted"),
    ):
        if len(a := line.deflection[rows]):
            axes.plot(a, 1000 * a / line.force[rows], "o", ms=3, mfc=face, mec=edge, label=label)
    a, found = np.array([0.0, line.deflection.max()]), line.estimate
    label = f"Southwell: {P_CRIT} = {found.critical_load:.0f} N"
    label += f", e = {found.imperfection:.3g} mm" if found.shows_imperfection else ""
    axes.plot(a, 1000 * (line.slope * a + line.intercept), color=FITTED, lw=1.1, label=label)
    axes.set_xlim(left=0)
    axes.set_ylim(bottom=0)
    finish_axes(axes, DEFLECTION, "$a / P$ (mm/kN)")
