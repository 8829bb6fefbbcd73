"""A test against its prediction, as in López-Aenlle's Figures 5 to 11."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from matplotlib.figure import Figure

from analysis.figures.overlay_in_time import draw_deflection, draw_force
from analysis.figures.overlay_paths import draw_load_path, draw_southwell
from analysis.figures.overlay_scene import Scene, figure_title, tried_curves
from analysis.figures.style import new_figure
from analysis.fitting.fit import fit_imperfection
from analysis.fitting.result import Fit
from analysis.specimen import Specimen

if TYPE_CHECKING:
    import pandas as pd


def plot_overlay(
    log: "pd.DataFrame",
    specimen: Specimen | None,
    imperfections: Sequence[float | None] = (0.1, 0.2),
    *,
    fit: Fit | None = None,
    stop_time: float | None = None,
    name: str | None = None,
) -> Figure:
    """Force with P_crit(t), deflection with a prediction for each of `imperfections` (mm), and
    force against deflection: as many of these as the log's columns allow.

    The predictions are for the specimen as fitted, and the fitted imperfection is among them.
    A `fit` saves making one. `stop_time` is on the log's clock. `name` replaces the specimen's.
    """
    fit = fit or fit_imperfection(log, specimen)
    record = fit.record
    tried = [size for size in imperfections if size is not None]
    scene = Scene(record, specimen, fit, stop_time, tried_curves(record, specimen, tried, fit))
    bowed = len(record.sound) > 1
    possible = (
        (draw_force, record.timed or not bowed),
        (draw_deflection, record.timed and bowed),
        (draw_load_path, bowed),
        (draw_southwell, scene.southwell is not None),
    )
    panels = [draw for draw, wanted in possible if wanted]
    title = figure_title(name or (specimen.name if specimen else ""), log.attrs.get("simulated"))
    rows, columns = (2, 2) if len(panels) == 4 else (1, len(panels))
    figure = new_figure(max(5.0 * columns, 6.5), 3.5 * rows + 0.4, title)
    for index, draw in enumerate(panels):
        axes = figure.add_subplot(rows, columns, index + 1)
        axes.set_title(f"({'abcd'[index]})" if len(panels) > 1 else "", loc="left", fontsize=10)
        draw(axes, scene)
    return figure
