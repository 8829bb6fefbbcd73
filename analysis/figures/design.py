"""A verification: the buckling curves with any tests on them, and each check's utilisation."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

from analysis.design.curves import CURVES, Peak
from analysis.design.verification import Verification
from analysis.figures.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    VERMILION,
    finish_axes,
    new_figure,
)


def plot_design(
    title: str,
    verification: Verification,
    measured: Sequence[Peak] = (),
    simulated: Sequence[Peak] = (),
) -> Figure:
    figure = new_figure(10.0, 4.6, title)
    curves, checks = figure.subplots(1, 2, width_ratios=(3, 2))
    farthest = max([verification.slenderness, *(p.slenderness for p in (*measured, *simulated))])
    _plot_curves(curves, verification, max(3.0, 1.2 * farthest))
    for peaks, label, fill in ((measured, "measured", INK), (simulated, "simulated", "none")):
        if peaks:
            points = np.array([(peak.slenderness, peak.reduction) for peak in peaks]).T
            curves.plot(
                *points, "^", color=INK, mfc=fill, label=rf"Peak force, {label}, on $\sigma_{{Rk}}$"
            )
    finish_axes(curves, r"Slenderness $\bar\lambda$", r"$\chi = N\,/\,A\,\sigma_R$")
    _plot_utilisations(checks, verification)
    return figure


def _plot_curves(axes: Axes, verification: Verification, end: float) -> None:
    slenderness = np.linspace(0.0, end, 600)
    elastic = slenderness[slenderness > 0.9]
    axes.semilogy(
        elastic, elastic**-2, "--", color=GREY, linewidth=1, label=r"Euler, $1/\bar\lambda^2$"
    )
    for curve, colour in zip(CURVES, (BLUE, ORANGE, PURPLE), strict=True):
        used = curve == verification.curve
        label = curve.name.capitalize() + (" (used)" if used else "")
        reduction = curve.reduction(slenderness)
        axes.plot(slenderness, reduction, color=colour, linewidth=2.2 if used else 0.9, label=label)
    if verification.load_share:
        point = verification.slenderness, verification.load_share
        axes.plot(
            *point,
            "o",
            color=GREEN if verification.holds else VERMILION,
            label=r"Design load, on $\sigma_{Rd}$",
        )
    axes.set_xlim(0, end)
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_major_formatter(FormatStrFormatter("%g"))
    axes.yaxis.set_minor_formatter(NullFormatter())


def _plot_utilisations(axes: Axes, verification: Verification) -> None:
    criteria = verification.criteria[::-1]
    shares = [criterion.utilisation for criterion in criteria]
    bars = axes.barh(
        [criterion.title for criterion in criteria],
        [share or 0.0 for share in shares],
        color=[GREEN if criterion.holds else VERMILION for criterion in criteria],
        height=0.55,
    )
    labels = ["buckled" if share is None else f"{share:.2f}" for share in shares]
    labels[criteria.index(verification.governing)] += ", governs"
    axes.bar_label(bars, labels, padding=4, fontsize=8, bbox={"color": "white", "pad": 1})
    axes.axvline(1.0, color=INK, linewidth=1)
    axes.set_xlim(0, max(1.1, 1.35 * (verification.governing.utilisation or 0.0)))
    finish_axes(axes, "Utilisation", "")
