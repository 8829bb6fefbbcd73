"""The specimens of a series, compared."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from analysis.figures.style import BLUE, INK, SERIES, VERMILION, finish_axes, new_figure
from analysis.fitting.estimate import Interval
from analysis.fitting.series import CRITICAL_LOAD, IMPERFECTION, LOAD_RATIO, Member, Quantity

_MOST_NAMED = 25  # beyond so many specimens, they are numbered
_NAME_LENGTH = 18


def plot_series(members: Sequence[Member]) -> Figure:
    """Force against deflection; and each imperfection and critical load, with 95 % intervals."""
    simulated = sum(member.simulated for member in members)
    label = "simulated data" if simulated == len(members) else f"{simulated} of them simulated"
    title = f"Series of {len(members)} specimens" + (f" ({label})" if simulated else "")
    figure = new_figure(10.5, 6.4, title)
    panels = figure.subplot_mosaic("ab;ac")
    for letter, axes in panels.items():
        axes.set_title(f"({letter})", loc="left", fontsize=10)
    colours = [BLUE] * len(members) if len(members) > len(SERIES) else SERIES[: len(members)]
    _draw_curves(panels["a"], members, colours)
    intervals = [member.imperfection_interval for member in members]
    _draw_values(panels["b"], members, colours, IMPERFECTION, intervals)
    finish_axes(panels["b"], "", "Imperfection e (mm)")
    _draw_loads(panels["c"], members, colours)
    return figure


def _draw_curves(axes: Axes, members: Sequence[Member], colours: Sequence[str]) -> None:
    """The colours are those of the other panels, which name them."""
    faint = 0.45 if len(members) > len(SERIES) else 1.0
    for member, colour in zip(members, colours, strict=True):
        axes.plot(member.deflection, member.force, color=colour, lw=1.2, alpha=faint)
    axes.set_ylim(bottom=0)
    finish_axes(axes, "Deflection a (mm)", "Force P (N)")


def _draw_loads(axes: Axes, members: Sequence[Member], colours: Sequence[str]) -> None:
    """Over the predicted load, where there is one: specimens of any size then compare."""
    if not LOAD_RATIO.over(members).count:
        intervals = [member.critical_load_interval for member in members]
        _draw_values(axes, members, colours, CRITICAL_LOAD, intervals)
        finish_axes(axes, axes.get_xlabel(), "$P_\\mathrm{crit}$ (N)")
        return
    shares = [
        (load[0] / predicted, load[1] / predicted) if load and predicted else None
        for load, predicted in ((m.critical_load_interval, m.predicted_load) for m in members)
    ]
    _draw_values(axes, members, colours, LOAD_RATIO, shares)
    finish_axes(axes, axes.get_xlabel(), "$P_\\mathrm{crit}$, measured / predicted")


def _draw_values(
    axes: Axes,
    members: Sequence[Member],
    colours: Sequence[str],
    quantity: Quantity,
    intervals: Sequence[Interval | None],
) -> None:
    places = np.arange(1, len(members) + 1)
    for place, member, colour, interval in zip(places, members, colours, intervals, strict=True):
        if (value := quantity.of(member)) is not None and interval:
            axes.plot([place, place], interval, color=colour, lw=1.2)
            axes.plot(place, value, "o", color=colour, ms=4.5)
    found = quantity.over(members)
    for name, level, colour, dashes in (
        ("mean", found.mean, INK, "-"),
        ("characteristic", found.characteristic, VERMILION, "--"),
    ):
        if level is not None:
            label = f"{name} {level:.{quantity.decimals}f}"
            axes.axhline(level, color=colour, ls=dashes, lw=0.9, label=label, zorder=1)
    axes.set_xlim(0.4, len(members) + 0.6)
    axes.margins(y=0.15)
    if len(members) > _MOST_NAMED:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.set_xlabel("Specimen, in the order of the table")
        return
    names = [
        m.name if len(m.name) <= _NAME_LENGTH else f"…{m.name[-_NAME_LENGTH:]}" for m in members
    ]
    axes.set_xticks(places, names, rotation=45, ha="right", fontsize=7, parse_math=False)
